// What a copy of a trace takes over from the original, apart from its events and sources. The
// original is not trusted: no link in it is followed.
#pragma once
#include "base/error.h"
#include "model/run_facts.h"
#include "writer/codetracer/options.h"

struct original_trace {
    struct cJSON *metadata;
    char *main_source; // path 0, or NULL
    enum float_style float_style;
    uint64_t max_size; // of its recording
    bool has_log;      // so it does not matter how far its trace.json goes; the caller sets this
    bool is_copied;    // until the caller sets this, the copy's metadata calls it cut off
};

// Falls back on `facts` where the folder's metadata cannot be read.
struct original_trace original_trace_read(const char *folder, const struct run_facts *facts);

// The original's metadata, with what the copy has changed. `json_steps` is 0 unless the copy is
// cut.
MUST_USE struct error *original_trace_write_metadata(struct original_trace *original,
                                                     const char *folder,
                                                     enum float_style float_style, bool is_filtered,
                                                     uint64_t json_steps);

void original_trace_free(struct original_trace *original);

// Returns false if the name is none of number, string and raw.
bool float_style_named(const char *name, enum float_style *ret);
