// The objects of a run as they come, change and go. An object is a variable, or what a pointer
// leads to. It consists of cells, which are the smallest parts that change on their own.
#pragma once
#include "model/value.h"

// How an object divides into cells, which are numbered in the order of their parts.
struct object_layout {
    uint32_t index;          // dense
    const struct type *type; // NULL if only the value has it
    uint64_t size;
    uint32_t cell_count;
    // An array has `element`, a struct has `members`, and a cell has neither.
    const struct object_layout *element;
    uint64_t length;
    uint32_t kept;                              // the elements that have cells
    const struct object_layout *const *members; // one for each field of the type
};

// In a cell's value, this stands behind a pointer in place of a target that is part of an object.
struct object_link {
    uint32_t object;
    uint32_t depth;  // how many levels of the layout lie above the target
    uint64_t length; // of the elements from there on; 0 if it is a single thing
};

static inline struct value value_of_link(struct object_link link)
{
    return (struct value){ VALUE_OMITTED, .count = link.depth, .omitted = link.length,
                           .block = link.object + 1ULL };
}

static inline bool value_as_link(const struct value *value, struct object_link *ret)
{
    if (value->kind != VALUE_OMITTED || !value->block)
        return false;
    *ret = (struct object_link){ (uint32_t)(value->block - 1), value->count, value->omitted };
    return true;
}

struct cell_writer {
    const struct function *function; // NULL if the line is not known
    const struct source_file *file;
    uint32_t line;
    uint64_t step;
};

// A cell is unset until its first change.
struct cell_change {
    uint32_t object, cell;
    const struct value *value;
    bool is_open; // code that is not seen may change it at any time
    struct cell_writer writer;
    // The thread that wrote it before, if that was another. The value may then be the same.
    uint32_t overwritten_thread;
    bool is_race;     // nothing has put those two writes in order
    uint64_t *digest; // the listener's own note on this cell, by which it can drop a repetition
};

struct named_object {
    const struct name *name;
    uint32_t object;
    bool is_static;
};

struct object_listener {
    const struct object_listener_ops *ops;
};

// Each report comes before the event that it belongs to. Objects are numbered as they begin.
struct object_listener_ops {
    // A private object is a local whose numbers and pointers are certain at every step.
    void (*begin)(struct object_listener *self, const struct object_layout *layout,
                  uint64_t address, bool is_private);
    // It has turned out that unseen code may change the object. So it has never been private.
    void (*escape)(struct object_listener *self, uint32_t object);
    void (*change)(struct object_listener *self, const struct cell_change *change);
    // What starts at the address has been written to beyond its end. The object shows it.
    void (*overrun)(struct object_listener *self, uint32_t object, uint64_t address);
    // If `is_whole`, all cells but the open ones are certain. In any case the `count` ranges are,
    // which are given as pairs of start and end.
    void (*certain)(struct object_listener *self, bool is_whole, const uint64_t *bounds,
                    size_t count);
    // The variables of the next step or caller. They are borrowed until then.
    void (*variables)(struct object_listener *self, const struct named_object *list, size_t count);
    // The innermost call of the thread has come to this line in steps that were left out.
    void (*caller)(struct object_listener *self, uint32_t thread, struct cell_writer place);
    // The result of the next return points into this object.
    void (*result)(struct object_listener *self, uint32_t object);
};
