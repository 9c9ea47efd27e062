// Adds the pieces of one variable to a record. Each function returns the link to what it added.
#pragma once
#include "values/walk/collection.h"
#include "values/walk/region.h"
#include "values/walk/walker.h"

// One variable being walked. Pointers are followed breadth first: nearest values first.
struct walk {
    struct walker *walker;
    const struct table_header *limits;
    uint8_t *start; // links count from here
    uint32_t budget;
    uint64_t reserved; // of that, for the other pointers of the object that is being followed
    size_t queued;
    bool is_local;
    uint32_t latest_count; // of the objects in the latest piece
};

// Where the objects of a piece come from.
struct piece_source {
    uint64_t address, count;
    const uint8_t *assembled; // the bytes themselves, if they are not in memory
    const struct walk_object *parent;
    uint32_t depth;
    uint64_t tail_end;
    struct collection *scattered; // gives the objects one by one, in place of `address`
};

// As many of the source's objects as the budget allows.
uint32_t add_piece(struct walk *walk, const struct table_layout *layout,
                   const struct piece_source *source);

// The same, if they can be read, and behind what is known of them if that is anything.
uint32_t add_run(struct walk *walk, const struct table_layout *layout,
                 const struct piece_source *source, struct record_target target);

// The string ends after `room` bytes at the latest, and before if it `ends_at_nul`.
uint32_t add_text(struct walk *walk, uint64_t address, uint64_t room, bool ends_at_nul);

// What stands for memory that was freed, or whose frame has returned.
uint32_t add_dangling(struct walk *walk, const struct region *region);

bool source_is_readable(struct walker *walker, const struct table_layout *layout,
                        const struct piece_source *source);
