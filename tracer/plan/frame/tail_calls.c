#include "tracer/plan/frame/tail_calls.h"

#include "tracer/plan/code/code.h"
#include "tracer/plan/core/module_lookup.h"
#include "tracer/plan/locations/locate.h"

// Only the return address is left on the stack. Without unwind tables that has to be assumed.
static bool has_no_frame(const struct function_plan *function, uint64_t address)
{
    struct locator locator = { .function = function, .address = address };
    uint8_t base;
    int64_t offset;
    locator_add_cfa(&locator);
    bool has_none = locator.failed || (locator_is_offset(&locator, &base, &offset) &&
                                       base == STACK_POINTER && offset == ENTRY_CFA_OFFSET);
    locator_free(&locator);
    return has_none;
}

bool tail_call_is_possible(const struct function_plan *function, const struct instruction *at)
{
    bool may_leave = instruction_branches(at) ? !code_holds(function, at->target)
                                              : at->flow == FLOW_JUMP_INDIRECT;
    return may_leave && has_no_frame(function, at->address);
}

bool tail_call_is_certain(const struct function_plan *function, const struct instruction *at)
{
    return (at->flow == FLOW_JUMP || (at->flow == FLOW_JUMP_INDIRECT && at->relative_at)) &&
           tail_call_is_possible(function, at);
}

struct instruction tail_call_as_call(const struct instruction *jump)
{
    struct instruction call = *jump;
    call.flow = jump->flow == FLOW_JUMP_INDIRECT ? FLOW_CALL_INDIRECT : FLOW_CALL;
    return call;
}

enum tail_link tail_call_link(const struct site *site, const struct function_plan *callee)
{
    const struct instruction *jump = site->jump;
    if (instruction_branches(jump) && jump->target == callee->entry)
        return TAIL_CERTAIN;
    struct instruction call = tail_call_as_call(jump);
    const char *name = module_callee_name(site->function->module, &call);
    if (name)
        return module_symbol(callee->module, name) == callee->entry ? TAIL_CERTAIN : TAIL_UNRELATED;
    // The same function again is more likely a callback that a library calls once more.
    return instruction_branches(jump) || callee == site->function ? TAIL_UNRELATED : TAIL_LIKELY;
}

bool tail_call_is_to_entry(const struct site *site)
{
    const struct function_plan *callee =
        module_function_at(site->function->module, site->jump->target);
    return callee && callee->is_entry;
}
