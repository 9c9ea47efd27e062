// The user's files where those equal the trace's copies, and else the copies.
#pragma once
#include "base/vector.h"
#include "reader/reader.h"

#include <cjson/cJSON.h>

// Set `reader`; the rest starts as zeros.
struct source_files {
    struct trace_reader *reader;
    VECTOR(struct editor_source) files; // by their index
};

void source_files_free(struct source_files *self);

// Adds the protocol's `source`.
void source_files_add(struct source_files *self, cJSON *object, const struct source_file *file);

// The file that the editor means by a `source`.
MUST_USE struct error *source_files_find(struct source_files *sources, const cJSON *source,
                                         const struct source_file **ret);

// Sets *line to the one that has steps and that the editor's line stands for.
MUST_USE struct error *source_files_place_line(struct source_files *sources,
                                               const struct source_file *file, uint32_t *line);

MUST_USE struct error *source_files_read(struct source_files *sources, const cJSON *arguments,
                                         cJSON *body);
