// The step that the editor shows, and where a step in either direction leads from there.
#pragma once
#include "model/value_copy.h"
#include "query/expression/evaluate.h"
#include "query/search.h"

struct run_error {
    uint64_t step;
    uint32_t thread;
    bool is_memory; // and not a crash or a panic
    char *text;
};

struct editor_position {
    struct evaluator evaluator; // its run stands at the step
    uint64_t step;
    uint32_t thread;
    // What a call has returned just before it, if any has.
    const struct function *returned;
    struct kept_value *result;
    struct run_object result_object; // it has no type unless the result lay in registers
    uint8_t result_bytes[LONGEST_PLACE];
    VECTOR(struct run_error) errors; // of the whole run
    struct run *plain;               // without memory
};

// It stands at the first step, and must not move.
MUST_USE struct error *position_init(struct editor_position *position, struct run *run);
void position_free(struct editor_position *self);

MUST_USE struct error *position_go_to(struct editor_position *position, uint64_t step);

// NULL if the step has none.
const struct run_error *position_error(const struct editor_position *self);

#define NO_STEP UINT64_MAX

// The thread's next line in one of its outermost `depth` frames, or in any call if that is 0.
// *ret is NO_STEP if there is none, or if the search was ended.
MUST_USE struct error *position_next(struct editor_position *position, uint32_t thread,
                                     size_t depth, struct search_progress progress, uint64_t *ret);
// Its line before, in the calls that have returned since too if `enters_calls`.
MUST_USE struct error *position_previous(struct editor_position *position, uint32_t thread,
                                         bool enters_calls, uint64_t *ret);
// The first line of the call that begins at that step.
MUST_USE struct error *position_first_line(struct editor_position *position, uint64_t call,
                                           uint64_t *ret);
