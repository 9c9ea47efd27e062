// Finds where an unoptimised function's variables lie in its frame, and the instructions that may
// write to the frame or make a pointer into it.
#pragma once
#include "tracer/plan/core/plan_types.h"

// Counted from the CFA wherever the register's distance to that is known.
struct frame_place {
    uint8_t base; // a register of tracer/probe/tables.h
    int64_t offset;
};

struct frame_slot {
    const struct debug_variable *variable;
    struct frame_place place;
    bool is_addressed, may_point_behind; // see frame_use_find()
};

enum frame_reach {
    REACH_EXACT,      // `size` bytes at the place
    REACH_INDEXED,    // the place plus an index
    REACH_AGGREGATES, // any array, struct or union, and whatever is at the place
    REACH_ANYTHING,
};

struct frame_touch {
    uint32_t instruction; // its index
    uint32_t size;
    struct frame_place place;
    enum frame_reach reach;
    bool takes_address; // else it writes
};

struct frame_use {
    struct frame_slot *slots;
    size_t slot_count;
    const struct frame_touch *touches; // by instruction
    size_t touch_count;
    bool has_other_pointers;   // to what is no variable with a slot, as from alloca()
    struct frame_place canary; // of the stack protector; its base is TABLE_ZERO if there is none

    // frame_use_find() sets these.
    struct frame_slot **by_place, **by_variable;
    struct frame_place *reaches; // for each by place, the highest end of a slot so far
    bool takes_addresses;
};

// Sets the function's `frame_use`, or leaves it NULL if the instructions prove nothing.
void frame_scan(struct plan *plan, struct function_plan *function);

// How the CFA follows from a register before this instruction. The base is TABLE_ZERO if it is no
// simple sum.
struct frame_place frame_cfa_at(const struct function_plan *function, uint64_t address);

static inline bool slot_is_aggregate(const struct frame_slot *slot)
{
    enum debug_type_kind kind = slot->variable->type->kind;
    return kind == DEBUG_ARRAY || kind == DEBUG_STRUCT || kind == DEBUG_UNION;
}

static inline struct frame_place slot_end(const struct frame_slot *slot)
{
    return (struct frame_place){ slot->place.base,
                                 slot->place.offset + (int64_t)slot->variable->type->size };
}

static inline bool places_are_equal(struct frame_place a, struct frame_place b)
{
    return a.base == b.base && a.offset == b.offset;
}

static inline bool slot_overlaps(const struct frame_slot *slot, struct frame_place place,
                                 uint32_t size)
{
    return slot->place.base == place.base && place.offset < slot_end(slot).offset &&
           place.offset + size > slot->place.offset;
}
