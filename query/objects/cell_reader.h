// Reads a due cell from the run, notes what its value depends on, and reports it.
#pragma once
#include "query/objects/live_objects.h"

// Call cell_reader_init() first. It must not move.
struct cell_reader {
    struct live_objects *objects;
    // Each follows one pointer. They keep few elements, as many as a step shows, and many.
    struct walks narrow, usual, wide;
    struct walks flat; // follows none
    struct walks *latest;
    uint64_t union_count; // how many unions have been read
    uint64_t part_count;  // of all the values so far
    struct live_cell *cell;
    bool is_in_union; // the part of the cell that is being flattened
    struct arena parts;
    struct observation observation;
};

void cell_reader_init(struct cell_reader *self, struct live_objects *objects, struct run *run);
void cell_reader_read(struct cell_reader *self, const struct due_cell *due);
void cell_reader_free(struct cell_reader *self);
