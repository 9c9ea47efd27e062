#include "tracer/plan/code/callee.h"

#include "base/alloc.h"
#include "tracer/cpu/effect.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/core/module_lookup.h"

#include <string.h>

const char *callee_name(const struct function_plan *function, const struct instruction *call)
{
    if (call->flow != FLOW_CALL_INDIRECT || call->relative_at)
        return module_callee_name(function->module, call);
    const struct instruction *own = code_instruction_at(function, call->address);
    struct effect_operand through = effect_of(call).left;
    const struct instruction *load = own && through.kind == EFFECT_REGISTER
                                         ? code_only_writer(function, own, through.base)
                                         : NULL;
    if (!load || !load->relative_at)
        return NULL;
    struct effect effect = effect_of(load);
    return effect.action == EFFECT_COPY && effect.left.size == sizeof(uint64_t)
               ? module_import_name(function->module, load->target)
               : NULL;
}

bool callee_never_returns(const struct function_plan *function, const struct instruction *at)
{
    static const char *const names[] = { "__assert_fail", "abort", "exit", "__cxa_throw",
                                         "_Unwind_Resume" };
    const char *name = instruction_is_call(at) ? callee_name(function, at) : NULL;
    for (size_t i = 0; name && i < COUNT_OF(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return name && (strstr(name, "std::__throw_") || strstr(name, "__stack_chk_fail"));
}
