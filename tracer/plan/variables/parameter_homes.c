#include "tracer/plan/variables/parameter_homes.h"

#include "base/alloc.h"
#include "tracer/cpu/effect.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/locations/locate.h"

enum { FARTHEST_STORE = 64 }; // instructions

static bool stores_to_frame(const struct instruction *at)
{
    struct effect effect = effect_of(at);
    for (size_t i = 0; i < effect.access_count; i++) {
        const struct effect_operand *access = &effect.accesses[i];
        if (access->is_written && (access->base == STACK_POINTER || access->base == FRAME_POINTER))
            return true;
    }
    return false;
}

// A prologue branches to save variable arguments, and to probe a large frame.
static bool goes_on(const struct function_plan *function, const struct instruction *at)
{
    return at->flow == FLOW_NEXT ||
           (at->flow == FLOW_BRANCH && rows_share_line(code_row_at(function, at->address),
                                                       code_row_at(function, function->entry)));
}

// Whether the straight code from the entry stores to the frame at or behind the address.
static bool has_stores_ahead(const struct function_plan *function, uint64_t address)
{
    const struct instruction *first = code_instruction_at(function, function->entry);
    const struct instruction *end = function->instructions + function->instruction_count;
    if (address < function->entry)
        return false;
    for (const struct instruction *at = first;
         at && at < end && at - first < FARTHEST_STORE && goes_on(function, at); at++)
        if (at->address >= address && stores_to_frame(at))
            return true;
    return address == function->entry;
}

// What the caller has passed on the stack is in its place.
static bool is_in_own_frame(const struct function_plan *function,
                            const struct debug_variable *parameter, uint64_t address)
{
    struct locator locator = { .function = function, .address = address, .view = AFTER_ALL_VIEWS };
    uint8_t base;
    int64_t offset;
    locator_add_variable(&locator, &parameter->locations, parameter->type->size);
    bool is_own = !locator.failed && locator_is_offset(&locator, &base, &offset) &&
                  (base == TABLE_CFA ? offset < 0 : base == STACK_POINTER || base == FRAME_POINTER);
    locator_free(&locator);
    return is_own;
}

// Fortran works out the bounds of an array in the code of the function's head.
static bool lacks_bounds(const struct function_plan *function,
                         const struct debug_variable *parameter, uint64_t address)
{
    if (parameter->type->kind != DEBUG_ARRAY || parameter->type->size)
        return false;
    const struct line_row *row = code_row_at(function, address);
    return !row || row->line <= MAX(function->body->line, parameter->line);
}

const struct debug_variable *parameter_at(const struct function_plan *function,
                                          const struct debug_variable *parameter, uint64_t address)
{
    const struct location_list *list = &parameter->locations;
    bool awaits_store =
        function->body->is_optimised && list->count == 1 && list->locations->end == UINT64_MAX &&
        is_in_own_frame(function, parameter, address) && has_stores_ahead(function, address);
    if (!awaits_store && !lacks_bounds(function, parameter, address))
        return parameter;
    struct debug_variable *copy =
        arena_copy(&function->module->binary->plan->arena, parameter, sizeof(*parameter));
    copy->locations = (struct location_list){ 0 };
    return copy;
}
