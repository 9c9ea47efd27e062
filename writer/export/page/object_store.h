// A page's objects, and each change of their cells with its writer, in order.
// viewer/data/objects.js reads this.
#pragma once
#include "model/objects.h"
#include "writer/export/page/value_store.h"

// Set `values`; the rest starts as zeros.
struct object_store {
    struct value_store *values;
    struct buffer bytes, value;
    uint32_t step;   // that the next records belong to
    uint64_t number; // of the step before that one
    uint32_t object_count, change_count;
    uint64_t cell_count;
    // As the latest records have left them.
    uint32_t written_step, object;
    uint64_t address;
};

void object_store_begin(struct object_store *store, const struct object_layout *layout,
                        uint64_t address, bool is_private);
void object_store_escape(struct object_store *store, uint32_t object);
void object_store_change(struct object_store *store, const struct cell_change *change);
void object_store_overrun(struct object_store *store, uint32_t object, uint64_t address);
void object_store_free(struct object_store *store);
