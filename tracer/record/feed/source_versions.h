// A program may rebuild a library from an edited source, and load it again. One path then stands
// for several texts, so each later one gets a path of its own: dir/name.c becomes dir/~2/name.c.
#pragma once
#include "base/buffer.h"
#include "tracer/plan/plan.h"

// Starts as zeros.
struct source_versions {
    struct arena arena;
    struct text_map by_use;  // the names, by binary and path
    struct text_map by_name; // the versions, by the paths that a trace has
};

// The path by which the trace knows this source of the module. `trace` identifies the trace.
const char *source_versions_name(struct source_versions *versions, const struct binary *binary,
                                 const char *path, uint64_t trace);

// Adds the text that the source had when its code first ran, unless `out` is NULL.
// Returns false if there is none.
bool source_versions_text(struct source_versions *versions, const char *name, struct buffer *out);

void source_versions_free(struct source_versions *versions);
