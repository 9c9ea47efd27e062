// A trace's folder: where its events are, its small JSON files, and its copies of sources.
#pragma once
#include "base/arena.h"
#include "base/buffer.h"
#include "base/error.h"
#include "log/format.h"
#include "model/codetracer_files.h"
#include "model/run_facts.h"

#define EVENTS_FILE "trace.json"
#define PACKED_EVENTS_FILE "trace.json.zst"
#define METADATA_FILE "trace_metadata.json"
#define PATHS_FILE "trace_paths.json"

struct cJSON;

struct stored_folder {
    const char *path;
    const char *events_path, *log_path; // either may be NULL
    struct run_facts facts;
    const char *facts_warning; // why the metadata, which is there, could not be read; or NULL
    struct arena arena;
};

// `path` is the folder or its events. Close the folder even if this fails.
MUST_USE struct error *folder_open(struct stored_folder *folder, const char *path);
void folder_close(struct stored_folder *folder);

// The path of an entry, which lasts as long as the folder.
const char *folder_entry(struct stored_folder *folder, const char *name);

bool folder_has(struct stored_folder *folder, const char *name);

// Adds the text to `text`. The caller deletes *json.
MUST_USE struct error *folder_read_json(struct stored_folder *folder, const char *name,
                                        struct buffer *text, struct cJSON **json);

// Opens the copy of a source, never through `..` or a link. Returns -1 if there is none.
int folder_open_copy(const struct stored_folder *folder, const char *source);
