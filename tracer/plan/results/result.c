#include "tracer/plan/results/result.h"

#include "base/alloc.h"
#include "tracer/cpu/calling_convention.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/library/parts.h"
#include "tracer/plan/results/microsoft_abi.h"
#include "tracer/plan/results/register_fate.h"
#include "tracer/plan/results/result_use.h"
#include "tracer/plan/results/rust_result.h"
#include "values/shape/shape.h"

#include <string.h>

static void classify(struct result_classes *classes, const struct debug_type *type,
                     uint64_t offset);

static void classify_members(struct result_classes *classes, const struct debug_type *type,
                             uint64_t offset)
{
    for (size_t i = 0; i < type->member_count; i++) {
        const struct debug_member *member = &type->members[i];
        if (!member->bit_size)
            classify(classes, member->type, offset + member->offset);
        for (unsigned bit = 0; member->bit_size && bit < member->bit_offset + member->bit_size;
             bit += 8)
            result_add_scalar(classes, SCALAR_INTEGER, offset + member->offset + bit / 8, 1);
    }
}

static void classify(struct result_classes *classes, const struct debug_type *type, uint64_t offset)
{
    if (type->kind == DEBUG_STRUCT || type->kind == DEBUG_UNION) {
        classify_members(classes, type, offset);
    } else if (type->kind == DEBUG_FLOAT || type->is_vector) {
        result_add_scalar(classes, SCALAR_FLOAT, offset, type->size);
    } else if (type->kind == DEBUG_ARRAY || type->kind == DEBUG_COMPLEX) {
        for (uint64_t at = 0; type->element->size && at < type->size; at += type->element->size)
            classify(classes, type->element, offset + at);
    } else if (type->kind == DEBUG_VARIANT) { // a pointer to a method
        result_add_scalar(classes, SCALAR_INTEGER, offset, sizeof(uint64_t));
        result_add_scalar(classes, SCALAR_INTEGER, offset + sizeof(uint64_t), sizeof(uint64_t));
    } else {
        result_add_scalar(classes, type->kind == DEBUG_X87 ? SCALAR_X87 : SCALAR_INTEGER, offset,
                          type->size);
    }
}

// A bit-field without a name is not listed, but counts as an integer. It shows only as a gap that
// no alignment explains.
static bool hides_bit_field(const struct debug_type *type)
{
    if (!type->member_count || type->kind == DEBUG_VARIANT || type->size > 2 * sizeof(uint64_t))
        return false;
    uint64_t end = 0;
    for (size_t i = 0; i < type->member_count; i++) {
        const struct debug_member *member = &type->members[i];
        if (!member->bit_size && member->offset > end && member->offset - end >= member->type->size)
            return true;
        end = MAX(end, member->offset + member->type->size);
    }
    return end % sizeof(uint64_t) && aligned_for(end, type) < type->size;
}

// Parts that compilers treat in ways of their own, or that depend on the instruction set.
static bool has_doubtful_part(const struct debug_type *type)
{
    if (type->kind == DEBUG_OPAQUE || type->passing_is_unknown ||
        (type->is_vector && type->size != 16) ||
        (type->kind == DEBUG_ARRAY && type->length != LENGTH_FIXED) || hides_bit_field(type))
        return true;
    for (size_t i = 0; i < type->member_count; i++)
        if (has_doubtful_part(type->members[i].type))
            return true;
    return type->kind == DEBUG_ARRAY && has_doubtful_part(type->element);
}

static bool is_aggregate(const struct debug_type *type)
{
    return type->kind == DEBUG_STRUCT || type->kind == DEBUG_UNION || type->kind == DEBUG_VARIANT;
}

static bool has_usual_type(const struct function_body *body)
{
    const struct debug_type *type = body->result;
    if (body->is_rust || type->is_passed_by_reference)
        return true;
    return type->size > 2 * RESULT_MAX_SIZE || !has_doubtful_part(type);
}

static uint32_t bytes_with_values(const struct debug_type *type, uint64_t offset)
{
    uint32_t mask = 0;
    if (offset + type->size > 2 * sizeof(uint64_t))
        return 0;
    for (size_t i = 0; i < type->member_count; i++)
        mask |= bytes_with_values(type->members[i].type, offset + type->members[i].offset);
    for (uint64_t at = 0; type->element && type->element->size && at < type->size;
         at += type->element->size)
        mask |= bytes_with_values(type->element, offset + at);
    return is_aggregate(type) || type->element ? mask : ((1U << type->size) - 1) << offset;
}

static bool calls_anything(const struct function_plan *function)
{
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (instruction_is_call(at) || at->flow == FLOW_JUMP_INDIRECT ||
            (instruction_branches(at) && !code_holds(function, at->target)))
            return true;
    }
    return false;
}

// The padding beside a float may be a bit-field without a name, for which the word goes into an
// integer register. The function then does not set the last of the vector registers, so its code is
// searched for that.
static bool settle_padded_words(struct function_plan *function, struct result_classes *classes)
{
    const struct debug_type *type = function->body->result;
    uint32_t padding = ~bytes_with_values(type, 0) & ((1U << type->size) - 1);
    unsigned last_vector = 0, padded_count = 0;
    uint64_t padded_word = 0;
    for (size_t i = 0; i < function->result_part_count; i++) {
        const struct result_part *part = &function->result_parts[i];
        if (part->dwarf_register < FIRST_VECTOR_REGISTER || part->size != sizeof(uint64_t))
            continue;
        last_vector = part->dwarf_register;
        if (padding >> i * sizeof(uint64_t) & UINT8_MAX) {
            padded_count++;
            padded_word = i;
        }
    }
    if (!padded_count || register_is_set_for_caller(function, last_vector))
        return true;
    if (padded_count > 1 || register_is_used(function, last_vector) ||
        (function->body->is_optimised &&
         (calls_anything(function) || !register_is_set_for_caller(function, RESULT_REGISTER))))
        return false;
    result_add_scalar(classes, SCALAR_INTEGER, padded_word * sizeof(uint64_t), 1);
    function->result_part_count =
        (uint8_t)result_parts(classes, type->size, false, function->result_parts);
    return true;
}

static bool place_usually(struct function_plan *function)
{
    const struct debug_type *type = function->body->result;
    struct result_classes classes = { .in_memory = type->size > RESULT_MAX_SIZE };
    if (!classes.in_memory)
        classify(&classes, type, 0);
    function->result_part_count = (uint8_t)result_parts(
        &classes, type->size, type->kind == DEBUG_COMPLEX, function->result_parts);
    return !is_aggregate(type) || !function->result_part_count ||
           settle_padded_words(function, &classes);
}

static bool is_plain_scalar(const struct debug_type *type)
{
    return !is_aggregate(type) && !type->element && type->size <= sizeof(uint64_t);
}

// Returns false unless the place is known.
static bool place_result(struct function_plan *function)
{
    const struct debug_type *type = function->body->result;
    enum convention convention = function->body->convention;
    if (function->body->is_rust)
        return convention == CONVENTION_USUAL;
    if (convention == CONVENTION_UNSTATED)
        convention = microsoft_abi_decide(function);
    if (convention == CONVENTION_OTHER)
        return false;
    if (is_plain_scalar(type))
        return place_usually(function);
    if (convention == CONVENTION_USUAL)
        return type->is_passed_by_reference || place_usually(function);
    function->result_parts[0] = (struct result_part){ RESULT_REGISTER, sizeof(uint64_t) };
    function->result_part_count =
        !type->is_passed_by_reference && microsoft_abi_fits_register(type);
    return convention == CONVENTION_MICROSOFT && is_aggregate(type) && type->size;
}

static void add_in_memory(struct locator *locator)
{
    locator_emit(locator, CODE_REGISTER, RESULT_REGISTER);
    locator_emit(locator, CODE_LIES_AT, 0);
}

// Whether one of the last instructions before this return writes the second result register.
static bool sets_second_register(const struct locator *locator)
{
    enum { REACH = 8 };
    const struct instruction *at = code_instruction_at(locator->function, locator->address);
    return at && code_last_writer(locator->function, at, SECOND_RESULT_REGISTER, REACH);
}

void locator_add_result(struct locator *locator)
{
    const struct function_body *body = locator->function->body;
    const struct debug_type *type = body->result;
    struct result_part parts[2];
    size_t count = 0;
    locator->failed |= !locator->function->has_usual_result;
    if (body->is_rust) {
        locator->failed |= !rust_result_parts(type, sets_second_register(locator), parts, &count);
    } else {
        count = locator->function->result_part_count;
        memcpy(parts, locator->function->result_parts, sizeof(parts));
    }
    for (size_t i = 0; i < count; i++)
        locator_add_register(locator, parts[i].dwarf_register, parts[i].size);
    if (!count)
        add_in_memory(locator);
}

static const struct site *lost_result_of(struct plan *plan, struct debug_type *type)
{
    if (type->kind == DEBUG_VOID)
        return NULL;
    struct variable_plan variable = { .spec = { plan->variable_count++, "<result>",
                                                shapes_add(&plan->shapes, type),
                                                .may_be_optimised_out = true } };
    const struct variable_plan *kept = arena_copy(&plan->arena, &variable, sizeof(variable));
    struct site site = { .variable_count = 1,
                         .variables = arena_copy(&plan->arena, &kept, sizeof(void *)) };
    return arena_copy(&plan->arena, &site, sizeof(site));
}

void result_plan_function(struct plan *plan, struct function_plan *function)
{
    const struct function_body *body = function->body;
    function->has_usual_result =
        has_usual_type(body) && result_is_kept(function) && place_result(function);
    result_note_reads(function);
    if (!function->is_hidden)
        function->lost_result = lost_result_of(plan, body->result);
    for (struct inlined_plan *call = function->inlined;
         call && call < function->inlined + body->inlined_count; call++)
        if (call->shown == call)
            call->lost_result = lost_result_of(plan, call->scope->call->result);
}

bool results_are_alike(const struct function_plan *a, const struct function_plan *b)
{
    const struct debug_type *left = a->body->result, *right = b->body->result;
    if (!a->has_usual_result || !b->has_usual_result || a->body->is_rust != b->body->is_rust ||
        a->result_part_count != b->result_part_count ||
        memcmp(a->result_parts, b->result_parts, a->result_part_count * sizeof(*a->result_parts)) !=
            0)
        return false;
    return left == right || (!is_aggregate(left) && left->kind == right->kind &&
                             left->size == right->size && strcmp(left->name, right->name) == 0);
}
