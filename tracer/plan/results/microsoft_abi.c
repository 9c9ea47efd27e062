#include "tracer/plan/results/microsoft_abi.h"

#include "tracer/cpu/calling_convention.h"
#include "tracer/cpu/effect.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/frame/frame_offsets.h"
#include "tracer/plan/results/register_fate.h"

// The fourth argument register of System V is Microsoft's first.
enum { SHARED_ARGUMENT = 3, HOME_SPACE = 32, WORD = 8 };

static bool holds_integers(const struct debug_type *type)
{
    for (size_t i = 0; i < type->member_count; i++)
        if (holds_integers(type->members[i].type))
            return true;
    if (type->element)
        return !type->is_vector && type->size && holds_integers(type->element);
    return !type_has_members(type) && type->kind != DEBUG_FLOAT;
}

static bool is_returned_alike(const struct debug_type *type)
{
    if (type->is_passed_by_reference || type->size > RESULT_MAX_SIZE || type->is_vector ||
        !type->size || (type_has_members(type) && !type->member_count))
        return true;
    if (type_has_members(type) && type->size > 2ULL * WORD)
        return true;
    return microsoft_abi_fits_register(type) && (type->kind == DEBUG_FLOAT || holds_integers(type));
}

static bool reads_on_entry(const struct function_plan *function, unsigned argument)
{
    const struct instruction *entry = code_instruction_at(function, function->entry);
    return register_fates(function, entry, argument_register(argument)) & FATE_READ;
}

// Unoptimised, such a function stores its arguments into room that the caller has left above the
// return address.
static bool fills_home_space(const struct function_plan *function)
{
    const struct instruction *end = function->instructions + function->instruction_count;
    for (const struct instruction *at = code_instruction_at(function, function->entry);
         at < end && at->address < code_body_start(function); at++) {
        struct frame_span store;
        if (frame_span_stored(function, at, &store) && store.start >= 0 && store.start < HOME_SPACE)
            return true;
    }
    return false;
}

// With a stack protector, the arguments are stored in the function's own frame instead. The
// registers that the prologue stores then show the convention.
static bool prologue_reads(const struct function_plan *function, unsigned argument)
{
    const struct instruction *end = function->instructions + function->instruction_count;
    for (const struct instruction *at = code_instruction_at(function, function->entry);
         at < end && at->address < code_body_start(function); at++) {
        struct effect effect = effect_of(at);
        if (effect.action == EFFECT_COPY && effect.left.kind == EFFECT_REGISTER &&
            effect.left.base == argument_register(argument))
            return true;
        if (effect.writes >> argument_register(argument) & 1)
            break;
    }
    return false;
}

// Only Microsoft's convention has a function keep the first register of System V for its caller.
static bool prologue_saves_first_register(const struct function_plan *function)
{
    const struct instruction *end = function->instructions + function->instruction_count;
    for (const struct instruction *at = code_instruction_at(function, function->entry);
         at < end && at->address < code_body_start(function); at++) {
        struct effect effect = effect_of(at);
        if (effect.writes == 1U << STACK_POINTER && effect.reads >> argument_register(0) & 1)
            return true;
    }
    return false;
}

// Microsoft's convention passes nothing in the first two registers of System V.
static bool has_system_v_argument(const struct function_plan *function, uint64_t *words)
{
    const struct debug_scope *scope = &function->body->scope;
    for (size_t i = 0; i < scope->variable_count && scope->variables[i].is_parameter; i++) {
        const struct debug_variable *parameter = &scope->variables[i];
        const struct location *location =
            location_at_view(&parameter->locations, function->debug->entry, 0);
        *words += parameter->type->kind == DEBUG_FLOAT ? 0 : (parameter->type->size + 7) / WORD;
        for (size_t k = 0; location && k < location->part_count; k++)
            if (location->parts[k].kind == PART_REGISTER &&
                (location->parts[k].dwarf_register == argument_register(0) ||
                 location->parts[k].dwarf_register == argument_register(1)))
                return true;
    }
    return false;
}

static bool takes_result_address(const struct function_plan *function)
{
    return function->body->is_optimised && reads_on_entry(function, SHARED_ARGUMENT);
}

enum convention microsoft_abi_decide(const struct function_plan *function)
{
    const struct debug_type *type = function->body->result;
    uint64_t words = 0;
    if (is_returned_alike(type) || has_system_v_argument(function, &words))
        return CONVENTION_USUAL;
    if (!function->body->is_optimised && prologue_reads(function, 0))
        return CONVENTION_USUAL;
    if (!function->body->is_optimised &&
        (fills_home_space(function) || prologue_reads(function, SHARED_ARGUMENT)))
        return CONVENTION_MICROSOFT;
    bool sets_vector = register_is_set_for_caller(function, FIRST_VECTOR_REGISTER);
    if (type->kind == DEBUG_SIGNED || type->kind == DEBUG_UNSIGNED) // of 128 bits
        return sets_vector && !register_is_set_for_caller(function, RESULT_REGISTER)
                   ? CONVENTION_OTHER
                   : CONVENTION_USUAL;
    // A result in memory would need the address that the caller has passed.
    if (!microsoft_abi_fits_register(type)) {
        if (!takes_result_address(function))
            return CONVENTION_USUAL;
        return words <= SHARED_ARGUMENT ? CONVENTION_MICROSOFT : CONVENTION_OTHER;
    }
    if (sets_vector)
        return CONVENTION_USUAL;
    if (function->body->is_optimised ? register_is_set_for_caller(function, RESULT_REGISTER)
                                     : prologue_saves_first_register(function))
        return CONVENTION_MICROSOFT;
    return register_is_used(function, RESULT_REGISTER) ? CONVENTION_OTHER : CONVENTION_USUAL;
}
