// A snapshot that outlives the call that it was given in.
#pragma once
#include "tracer/plan/snapshot.h"

#include <string.h>

struct kept_snapshot {
    struct snapshot values;
    uint8_t bytes[];
};

static inline size_t kept_snapshot_size(const struct snapshot *snapshot)
{
    return sizeof(struct kept_snapshot) + RECORD_PADDED(snapshot->size);
}

// Copies the snapshot to kept_snapshot_size() bytes at `memory`, which then must not move.
static inline struct kept_snapshot *snapshot_keep(const struct snapshot *snapshot, void *memory)
{
    struct kept_snapshot *kept = memory;
    kept->values = *snapshot;
    kept->values.variables = memcpy(kept->bytes, snapshot->variables, snapshot->size);
    return kept;
}
