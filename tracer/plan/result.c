#include "tracer/plan/result.h"

#include "tracer/x86_64/calling_convention.h"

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
    } else {
        result_add_scalar(classes, type->kind == DEBUG_X87 ? SCALAR_X87 : SCALAR_INTEGER, offset,
                          type->size);
    }
}

// A bit-field without a name is not listed, but counts as an integer.
static bool hides_bit_field(const struct debug_type *type)
{
    uint64_t end = 0;
    for (size_t i = 0; type->size <= 2 * sizeof(uint64_t) && i < type->member_count; i++) {
        const struct debug_member *member = &type->members[i];
        if (!member->bit_size && member->offset > end && member->offset - end >= member->type->size)
            return true;
        end = member->offset + member->type->size;
    }
    return false;
}

// Parts that compilers treat in ways of their own, or that depend on the instruction set.
static bool has_doubtful_part(const struct debug_type *type)
{
    if (type->kind == DEBUG_OPAQUE || (type->is_vector && type->size != 16) ||
        (type->kind == DEBUG_ARRAY && type->length != LENGTH_FIXED) || hides_bit_field(type))
        return true;
    for (size_t i = 0; i < type->member_count; i++)
        if (has_doubtful_part(type->members[i].type))
            return true;
    return type->kind == DEBUG_ARRAY && has_doubtful_part(type->element);
}

static bool keeps_convention(const struct function_body *body)
{
    enum debug_type_kind kind = body->result->kind;
    bool is_aggregate = kind == DEBUG_STRUCT || kind == DEBUG_UNION;
    bool may_fit_registers = body->result->size <= 2 * RESULT_MAX_SIZE;
    return body->has_usual_abi && (body->is_external || !body->is_optimised) &&
           (body->is_c || !is_aggregate) && !(may_fit_registers && has_doubtful_part(body->result));
}

void locator_add_result(struct locator *locator)
{
    const struct debug_type *type = locator->function->body->result;
    locator->failed |= !keeps_convention(locator->function->body);
    struct result_classes classes = { .in_memory = type->size > RESULT_MAX_SIZE };
    if (!classes.in_memory)
        classify(&classes, type, 0);
    struct result_part parts[2];
    size_t count = result_parts(&classes, type->size, type->kind == DEBUG_COMPLEX, parts);
    for (size_t i = 0; i < count; i++)
        locator_add_register(locator, parts[i].dwarf_register, parts[i].size);
    if (!count) {
        locator_emit(locator, CODE_REGISTER, RESULT_ADDRESS_REGISTER);
        locator_emit(locator, CODE_LIES_AT, 0);
    }
}
