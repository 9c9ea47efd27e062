// Walks over the variables of a log, in the memory of its latest visit. Under the limits of the
// recording they go just the ways that the snapshot's went.
#pragma once
#include "run/replay.h"
#include "values/decode/decode.h"

// What a visit has seen for certain.
struct visit_reach {
    range_list bytes;
    range_list regions;   // the addresses that it has asked about
    bool has_all_regions; // in place of that list
    bool has_all_blocks;  // the log has each block that the allocator has made or freed
};

typedef VECTOR(const uint64_t *) clock_list;

// Set the first three members; the rest starts as zeros. It must not move.
struct walks {
    struct replay *replay;
    struct catalog *catalog;
    struct value_limits limits;

    uint64_t generation; // grows when the shapes are made anew
    struct table_area tables;
    struct shapes shapes;
    struct type_table types;
    VECTOR(struct variable_spec *) specs; // by the number of their variable
    struct variable_spec loose;
    VECTOR(struct walk_object) queue;

    // Of the latest walk: a record_variable and what follows it. The value stays the same for as
    // long as none of the clocks moves on, and the variable's own bytes do not change if it
    // `is_small`.
    struct buffer record;
    clock_list clocks;
    bool is_small;
    // In the whole way: a digest of the bytes that it has read and that are not known, or 0; and
    // whether any may have changed unseen.
    uint64_t unknown;
    bool has_open_bytes;
    bool has_stale_bytes; // in either way
};

enum { SMALL_VARIABLE = 16 };

// As the index of a variable: it is none of the log's.
#define LOOSE_VARIABLE UINT32_MAX

// Makes all shapes anew, with so much room for their tables.
void walks_reserve(struct walks *walks, size_t capacity);

// The variable with its shape. Any walk may make all shapes anew.
const struct variable_spec *walks_spec(struct walks *walks, const struct stored_variable *variable);

// `reach` is NULL in the whole way, and if all that the walk will read is certain. Returns the
// variable's state, which is PLACE_LOST if its place makes no sense.
enum place_state walks_walk(struct walks *walks, const struct stored_variable *variable,
                            const struct variable_place *place, const struct visit_reach *reach);

// In the whole way: whether these bytes are known, and up to date.
bool walks_are_current(struct replay *replay, uint64_t address, uint64_t size);

void walks_free(struct walks *walks);
