#include "tracer/plan/frame/frame_offsets.h"

#include "tracer/cpu/operands.h"
#include "tracer/plan/locations/locate.h"

bool frame_rebase(const struct function_plan *function, uint64_t address, int base, int64_t *offset)
{
    if (base != STACK_POINTER && base != FRAME_POINTER)
        return base == TABLE_CFA;
    struct locator locator = { .function = function, .address = address };
    uint8_t cfa_base = FRAME_POINTER;
    int64_t cfa_offset = FRAME_POINTER_CFA_OFFSET;
    locator_add_cfa(&locator);
    // Without unwind tables, only unoptimised code is sure to have a frame pointer.
    bool is_known = locator.failed ? !function->body->is_optimised
                                   : locator_is_offset(&locator, &cfa_base, &cfa_offset);
    locator_free(&locator);
    *offset -= cfa_offset;
    return is_known && cfa_base == base;
}

bool frame_span_of(const struct function_plan *function, uint64_t address,
                   const struct debug_variable *variable, struct frame_span *out)
{
    struct locator locator = { .function = function, .address = address, .view = AFTER_ALL_VIEWS };
    uint64_t size = variable->type->size;
    locator_add_variable(&locator, &variable->locations, size);
    for (size_t i = 1; !locator.failed && i < locator.operations.count; i++) {
        if (locator.operations.items[i].code == CODE_LOAD) {
            size = sizeof(uint64_t);
            locator.operations.count = i;
            locator_emit(&locator, CODE_LIES_AT, 0);
        }
    }
    uint8_t base;
    bool is_found =
        !locator.failed && size <= INT32_MAX && locator_is_offset(&locator, &base, &out->start) &&
        frame_rebase(function, address, base, &out->start) && out->start == (int32_t)out->start;
    locator_free(&locator);
    out->end = is_found ? out->start + (int64_t)size : 0;
    return is_found;
}

bool frame_span_stored(const struct function_plan *function, const struct instruction *at,
                       struct frame_span *out)
{
    struct operands operands;
    if (!instruction_operands(at, &operands) || operands.memory != MEMORY_WRITTEN ||
        operands.index != NO_REGISTER ||
        !frame_rebase(function, at->address, operands.base, &operands.displacement))
        return false;
    *out = (struct frame_span){ operands.displacement, operands.displacement + operands.size };
    return true;
}
