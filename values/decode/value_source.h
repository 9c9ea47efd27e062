// What a value is decoded from.
#pragma once
#include "model/value.h"
#include "values/decode/types.h"
#include "values/variable.h"

// Ordered from the best to the worst.
enum certainty { BYTES_CERTAIN, BYTES_LAST_SEEN, BYTES_UNSET, BYTES_STALE, BYTES_UNKNOWN };

// Where a block was freed, or a frame has returned.
struct ending_place {
    const char *path, *function; // NULL if that is not known
    uint32_t line;
};

// What decoding asks about the run.
struct value_lookups {
    // Of the function that starts at the address, or NULL.
    const char *(*function_name)(void *context, uint64_t address);
    struct ending_place (*ending_place)(void *context, uint32_t site);
    // NULL if all that the walk has read is certain.
    enum certainty (*certainty)(void *context, uint64_t address, uint64_t size);
    // Whether all of them are unset; `certainty` tells whether any is.
    bool (*is_wholly_unset)(void *context, uint64_t address, uint64_t size);
    void *context;
    // The number of the thread with this id of the kernel's, or 0. May be NULL.
    uint32_t (*thread_number)(void *context, uint64_t id);
};

struct value_source {
    struct type_table *types;
    const struct value_lookups *lookups;
    struct arena *arena;  // takes the parts of the value
    const uint8_t *bytes; // the dimensions and items; the value borrows its strings
    size_t size;
    uint64_t address; // of the variable
};
