#include "tracer/plan/results/result_use.h"

#include "tracer/cpu/effect.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/core/module_lookup.h"

enum { READ_DISTANCE = 8, RESULT_BIT = 1 << RESULT_REGISTER };

// Link-time optimisation makes local what the source declares as external.
static bool is_exported(const struct function_plan *function)
{
    return function->body->is_external && !function->body->is_rust &&
           elf_file_has_global_at(function->module->binary->elf, function->debug->entry);
}

// Of a result in several registers, LLVM may drop one and move up the other.
static bool is_one_integer(const struct debug_type *type)
{
    enum debug_type_kind kind = type->kind;
    return type->size <= sizeof(uint64_t) &&
           (kind == DEBUG_SIGNED || kind == DEBUG_UNSIGNED || kind == DEBUG_CHAR ||
            kind == DEBUG_BOOL || kind == DEBUG_ENUM || kind == DEBUG_POINTER);
}

bool result_is_kept(const struct function_plan *function)
{
    const struct function_body *body = function->body;
    if (body->is_unoptimised)
        return true;
    if (body->is_from_gcc) { // it changes the convention only in a clone, which it renames
        const char *suffix = code_symbol_suffix(function);
        return !*suffix || (strncmp(suffix, ".lto_priv.", 10) == 0 && !strchr(suffix + 10, '.'));
    }
    return is_exported(function) || (function->result_is_read && is_one_integer(body->result));
}

// `push` and `xor` with itself name a register without caring what it holds.
static bool uses_result(const struct effect *effect)
{
    if (effect->action == EFFECT_COPY && effect->left.kind == EFFECT_CONSTANT)
        return false;
    bool is_plain = effect->action != EFFECT_OTHER && effect->action != EFFECT_SUBTRACT &&
                    effect->action != EFFECT_BITWISE;
    return effect->reads & RESULT_BIT && !(effect->writes & 1U << STACK_POINTER) &&
           (!(effect->writes & RESULT_BIT) || (is_plain && effect->target.size >= 4));
}

static bool is_read_behind(const struct function_plan *caller, size_t call)
{
    for (size_t i = call + 1; i < caller->instruction_count && i <= call + READ_DISTANCE; i++) {
        const struct instruction *at = &caller->instructions[i];
        if (at->flow != FLOW_NEXT || at->is_padding ||
            caller->marks[i] & MARK_BRANCH_TARGET) // the call may never return
            break;
        struct effect effect = effect_of(at);
        if (uses_result(&effect))
            return true;
        if (effect.writes & RESULT_BIT)
            break;
    }
    return false;
}

void result_note_reads(const struct function_plan *caller)
{
    for (size_t i = 0; !caller->body->is_from_gcc && i < caller->instruction_count; i++) {
        const struct instruction *at = &caller->instructions[i];
        struct function_plan *callee = at->flow == FLOW_CALL && is_read_behind(caller, i)
                                           ? module_function_at(caller->module, at->target)
                                           : NULL;
        if (callee && callee->entry == at->target)
            callee->result_is_read = true;
    }
}
