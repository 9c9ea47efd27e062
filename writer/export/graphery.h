// The sink that writes Graphery's Result JSON 3.0, for one source file and one thread. It wants the
// threads one after another.
#pragma once
#include "writer/export/export.h"
#include "writer/export/graphery_value.h"

struct graphery_options {
    const char *source;   // a path or its last parts; NULL for the file of the first step
    uint64_t thread;      // 0 for that of the first step
    uint64_t max_records; // 0: no limit
    // Gives the writes that the latest event has brought to light, until it returns false.
    bool (*find_write)(void *context, size_t index, struct graphery_write *out);
    void *context;
};

struct sink *graphery_create(const struct export_context *context,
                             const struct graphery_options *options);

// A record shows the state after its line, which only the frame's next step has, and a filter may
// drop that one. So this second sink must get every event, just before the first one gets those
// that are to have records. It is part of the first: neither finish nor destroy it.
struct sink *graphery_watcher(struct sink *graphery);
