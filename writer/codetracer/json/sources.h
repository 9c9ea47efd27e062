// The source files of a trace: their ids, their list in trace_paths.json, their copies in files/.
// The list and the copies grow with the trace, so that a full disk cannot take their space.
#pragma once
#include "base/error.h"
#include "base/vector.h"
#include "model/event.h"
#include "writer/codetracer/options.h"

struct listed_source {
    uint32_t id;
    bool is_stand_in;     // a second name for another source
    const char *original; // where to read it
    const char *spelling; // plain, and valid UTF-8
    size_t list_end;      // where trace_paths.json ends its entry
};

// All zeros, with `options` set, has no sources.
struct sources {
    const struct codetracer_options *options;
    VECTOR(struct listed_source *) by_id;
    struct text_map by_spelling;
    struct arena arena;
    size_t listed, copied;
    bool list_is_torn;
};

// The same source for all paths that are spelt alike. A new one gets the next id.
const struct listed_source *sources_add(struct sources *sources, const char *path);

// Adds path 0. CodeTracer takes the language from its extension and crashes if it has none, so
// such a file gets a stand-in here, and its own id when it is used.
const struct listed_source *sources_add_main(struct sources *sources, const char *path);

// Makes trace_paths.json list the first `count` sources. Shortening it needs no free space.
MUST_USE struct error *sources_list(struct sources *sources, size_t count);

// Copies those that were listed since the last call. Fails only if the disk does.
MUST_USE struct error *sources_copy(struct sources *sources);

void sources_free(struct sources *sources);
