// Turns DWARF's locations into programs for the capture.
#pragma once
#include "tracer/plan/core/plan_types.h"

// Set the first four members; the rest starts as zeros.
struct locator {
    const struct function_plan *function;
    uint64_t address; // the instruction that is about to run
    uint32_t view;    // see struct location
    bool is_caller;   // the frame was found by unwinding, so some registers are lost
    bool failed, needs_vectors, needs_whole_state;
    bool is_too_large, has_gaps;  // of the latest variable
    uint8_t gaps[MOST_ASSEMBLED]; // a mask of the bits that were optimised out
    unsigned nesting;
    VECTOR(struct table_operation) operations;
};

void locator_emit(struct locator *locator, enum table_code code, uint64_t operand);

// Each of these adds to the program, or sets `failed`.
void locator_add_cfa(struct locator *locator);
void locator_add_register(struct locator *locator, unsigned dwarf_register, uint64_t size);
void locator_add_variable(struct locator *locator, const struct location_list *locations,
                          uint64_t size);
// Likewise, for the `size` bytes that lie `offset` into a variable.
void locator_add_slice(struct locator *locator, const struct location_list *locations,
                       uint64_t offset, uint64_t size);
void locator_add_expression(struct locator *locator, struct expression expression);
void locator_push_register(struct locator *locator, uint64_t dwarf_register, bool is_whole);
void locator_add_dimension(struct locator *locator, const struct debug_type *array);

// Whether the program only says that something lies at a register plus a constant.
bool locator_is_offset(const struct locator *locator, uint8_t *base, int64_t *offset);

// Whether it only says that something is a register plus a constant.
bool locator_is_value(const struct locator *locator, uint8_t *base, int64_t *offset);

// The location that holds for the locator, or NULL.
const struct location *locator_find(const struct locator *locator,
                                    const struct location_list *list);

// Ends the program and copies it to the tables.
table_ref locator_store(struct locator *locator, struct table_area *tables);
void locator_free(struct locator *locator);
