// How a stopped frame's registers came by their values. The instructions that must have run just
// before are retraced on terms, and the terms get their numbers from the real registers and memory.
#pragma once
#include "tracer/cpu/effect.h"
#include "tracer/plan/core/plan_types.h"

struct stopped_frame {
    const struct function_plan *function;
    const struct instruction *at; // has not taken effect
    bool is_in_call;              // or has, and only the preserved registers are left
    const uint64_t *registers;    // by DWARF number
    uint64_t cfa, thread_pointer;
    bool (*read)(void *context, uint64_t address, void *out, size_t size);
    void *context;
};

enum term_kind {
    TERM_OPAQUE,
    TERM_CONSTANT,
    TERM_SUM,
    TERM_PRODUCT,
    TERM_NARROW, // the lowest `size` bytes of `left`, extended
    TERM_LOAD,   // `size` bytes from the address `left`
};

struct term {
    enum term_kind kind;
    struct term *left, *right;
    uint32_t size;
    size_t time; // counts the retraced instructions
    uint64_t value;
    bool is_signed, is_known, was_evaluated;
};

struct retrace_store {
    struct term *address, *value; // the value is NULL unless it is a whole register
    uint32_t size;
    size_t time;
};

struct retrace {
    const struct stopped_frame *frame;
    struct term *registers[GENERAL_REGISTERS];
    uint32_t unread; // the registers that were written since the last call, and not read again
    size_t time, last_call;
    VECTOR(struct retrace_store) stores;
    struct arena arena;
};

// `frame` must outlive the retrace.
void retrace_run(struct retrace *retrace, const struct stopped_frame *frame);
void retrace_free(struct retrace *retrace);

// The contents, and the address, of an operand of the instruction at which the frame is stopped.
struct term *retrace_operand(struct retrace *retrace, const struct effect_operand *operand);
struct term *retrace_address(struct retrace *retrace, const struct effect_operand *operand);

// Sets the term's `value`, if that can be known.
bool retrace_evaluate(struct retrace *retrace, struct term *term);

// The same for a load from a place that calls cannot have changed.
void retrace_evaluate_private(struct retrace *retrace, struct term *load);

// Whether a later instruction has stored to the place of this load.
bool retrace_is_overwritten(struct retrace *retrace, const struct term *load);

// What an earlier instruction had stored in the place of this load, or NULL.
struct term *retrace_stored_term(struct retrace *retrace, struct term *load);
