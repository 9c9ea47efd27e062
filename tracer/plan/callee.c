#include "tracer/plan/callee.h"

#include "tracer/plan/code.h"
#include "tracer/plan/module.h"
#include "tracer/x86_64/effect.h"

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
