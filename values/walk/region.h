// What an address lies in.
#pragma once
#include "values/walk/type_tables.h"

// These numbers, and the flags below, are part of the log's format.
enum region_kind {
    REGION_UNKNOWN,
    REGION_HEAP,
    REGION_STACK,  // a variable of one of the thread's open frames
    REGION_GLOBAL, // or argv
    REGION_FREED,
    REGION_RETURNED, // a frame
};

enum {
    REGION_IS_CONST = 1,
    REGION_IS_FRESH = 2, // its first FRESH_BYTES are as the allocator left them
    REGION_IS_ARGUMENTS = 4,
    REGION_FLAGS = 7,
};

enum { FRESH_BYTES = 2048 };

// The address may also be its `end`.
struct region {
    enum region_kind kind;
    uint64_t start, end;
    const struct table_type *type; // of its elements; NULL if that is not known
    uint32_t site; // one more than the number of that where it was freed or returned, or 0
    uint32_t flags;
    union {
        uint64_t cell;  // in the program: of a heap block, in the table of blocks
        uint64_t since; // in a run: one more than the step that freed it, or 0
    };
};

static inline bool region_is_gone(enum region_kind kind)
{
    return kind == REGION_FREED || kind == REGION_RETURNED;
}

static inline bool region_is_on_stack(enum region_kind kind)
{
    return kind == REGION_STACK || kind == REGION_RETURNED;
}
