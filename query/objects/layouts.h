// Divides the types of a log into cells.
#pragma once
#include "model/objects.h"
#include "run/walks.h"

enum cell_kind {
    CELL_NONE,    // it is an array or a struct of cells
    CELL_NUMBER,  // its value depends on its own bytes alone
    CELL_POINTER, // and on whether its target lives
    CELL_OTHER,   // a text, a container, a union: on all that reading it touches
    CELL_TAILED,  // a struct with a flexible array member, which is read through a pointer
};

struct cell_layout {
    struct object_layout base;
    struct debug_type *type; // NULL for a run of elements
    enum cell_kind kind;
    uint64_t cells_made; // for objects of this type, or of runs of it
};

// Set `walks`; the rest starts as zeros.
struct cell_layouts {
    struct walks *walks;
    struct arena arena;
    struct map by_type[2]; // with few cells, and with many
    struct text_map runs;
    struct map origins;
    uint32_t count;
};

static inline const struct cell_layout *layout_element(const struct cell_layout *layout)
{
    return (const struct cell_layout *)layout->base.element;
}

static inline const struct cell_layout *layout_member(const struct cell_layout *layout, uint32_t i)
{
    return (const struct cell_layout *)layout->base.members[i];
}

static inline uint32_t layout_member_count(const struct cell_layout *layout)
{
    return layout->base.members ? layout->base.type->field_count : 0;
}

// For a new object: `length` of these in a row, or for 0 a single one. Arrays are cut short only if
// they are very long, or their type has had very many objects.
const struct cell_layout *layouts_for_object(struct cell_layouts *self, struct debug_type *type,
                                             uint64_t length);

// For a variable that is read as a whole.
const struct cell_layout *layouts_for_one_cell(struct cell_layouts *self);

// Whether a part of this type starts at the offset. If so, sets the link's depth, and *room to how
// many of them lie in a row from there.
bool layout_has_part(const struct cell_layout *layout, uint64_t offset,
                     const struct debug_type *type, uint32_t *depth, uint64_t *room);

// The type of the log that `walks` has made this one from, or NULL.
struct debug_type *layouts_origin(struct cell_layouts *self, const struct walks *walks,
                                  const struct type *type);

// A library's stand-in for one member is that member.
struct debug_type *type_unwrapped(struct debug_type *type);

void layouts_free(struct cell_layouts *self);
