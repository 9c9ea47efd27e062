// A type as it is recorded: what it costs of a variable's budget, and how that is split.
#pragma once
#include "base/map.h"
#include "base/vector.h"
#include "values/shape/table_area.h"
#include "values/types/view.h"
#include "values/walk/type_tables.h"

// How much of a variable a step shows.
struct value_limits {
    uint32_t depth, elements, text;
};

// Nesting and variants cost no budget, so this bounds the parts that are visited for one object.
static inline uint32_t most_parts(const struct value_limits *limits)
{
    return (1U << 19) + 16 * (limits->elements < 1U << 20 ? limits->elements : 1U << 20);
}

// Where the types come from: debug information, or a log.
struct type_source {
    // The type as it is shown, given a plain one. NULL if all types are shown as they are.
    struct debug_type *(*view)(struct arena *arena, struct debug_type *plain);
    struct debug_type *(*target)(struct debug_type *pointer); // never NULL
};

// All shapes that were made under one set of limits.
struct shapes {
    struct value_limits limits;
    struct type_source source;
    struct table_area *tables;
    struct arena arena;
    struct map by_type;
    VECTOR(struct shape *) by_index;
};

struct shape {
    struct debug_type *type; // its view, if it has one
    uint32_t index;          // dense
    uint32_t cost;           // the numbers, pointers and strings in it; at least 1
    bool is_text;            // an array or container of char, or a pointer to char
    bool is_dynamic;
    bool is_number; // it has no parts, and leads nowhere
    bool is_dense;  // its value shows all of its bytes, if the budget allows
    struct shape *plain;
    struct shape *element;  // of an array or a complex number
    struct shape **members; // of a struct, union or variant
    struct shape *target;   // of a pointer or a container, once shape_target() has been asked
    struct layout *layout;  // of a plain shape, once shape_layout() has been asked
    table_ref memory_type;  // likewise, for shape_memory_type()
};

// NULL if there is no such shape.
static inline struct shape *shapes_at(const struct shapes *shapes, uint64_t index)
{
    return index < shapes->by_index.count ? shapes->by_index.items[index] : NULL;
}

// The same shape for the same type.
struct shape *shapes_add(struct shapes *shapes, struct debug_type *type);
struct shape *shape_target(struct shapes *shapes, struct shape *pointer);

// Whether this is an array whose size is known only at run time.
static inline bool shape_is_dynamic(const struct shape *shape)
{
    return shape->is_dynamic;
}

// The shape itself, or for a dynamic array the first of its nested elements that is not one.
static inline struct shape *shape_static_part(struct shape *shape)
{
    while (shape_is_dynamic(shape))
        shape = shape->element;
    return shape;
}

// How many of an array's elements fit a budget: whole ones, but at least one.
uint64_t shape_elements_shown(const struct shape *array, uint32_t budget);

// A budget, split among a struct's members one value at a time, so that small members survive next
// to a huge one. A smaller budget never gives any member more.
struct budget_split {
    uint32_t level, spare;
};

struct budget_split budget_split_begin(const struct shape *shape, uint32_t budget);

// The share of each member, in turn.
static inline uint32_t budget_split_next(struct budget_split *split, const struct shape *member)
{
    if (member->cost <= split->level)
        return member->cost;
    bool extra = split->spare > 0;
    split->spare -= extra;
    return split->level + extra;
}

// The least budget of which member `index` gets `share`.
uint64_t deal_least_budget(const struct shape *shape, size_t index, uint64_t share);
