// Names the terms of a retrace as C would: p, s.buffer, rows[2]->next.
#pragma once
#include "tracer/plan/crash/retrace.h"

// A variable, or something that was read on a path from one.
struct named_value {
    const char *text;
    struct debug_type *type;
    const char *root;      // the variable's name
    uint64_t root_address; // 0 if it is in a register
    uint64_t value;
    bool is_known;
    bool has_changed;         // since it was read, as in *p++
    const struct reach *from; // NULL if no pointer or index led to it
};

// An address that was computed from a pointer, or from an array in a variable.
struct reach {
    const struct named_value *base;  // the value of an array is its address
    const struct named_value *index; // something that went into the index, or NULL
    uint64_t element_size;           // 0 if it is not known
    uint64_t address;
    bool is_known;
    bool is_indexed; // by more than a constant
};

// The results lie in the retrace's arena, and are NULL unless the instructions prove them.
const struct reach *origin_of_address(struct retrace *retrace, struct term *address);
const struct named_value *origin_of_value(struct retrace *retrace, struct term *value);

// Which element the address lies in, counted from the base.
int64_t reach_element(const struct reach *reach);
