#include "dap/children.h"

#include "base/alloc.h"
#include "base/c_spelling.h"
#include "base/guard.h"

#include <inttypes.h>

static bool has_result(const struct editor_position *position, const struct reference *parent)
{
    return position->result && parent->kind == REFERS_TO_LOCALS && !parent->caller &&
           parent->thread == position->thread;
}

uint64_t children_count(struct editor_position *position, const struct reference *parent)
{
    if (parent->kind != REFERS_TO_OBJECT)
        return position->evaluator.scope.site->variable_count + has_result(position, parent);
    return parent->length                          ? parent->length
           : type_has_members(parent->object.type) ? parent->object.type->member_count
                                                   : 1;
}

static bool take_variable(struct editor_position *position, const struct reference *parent,
                          uint64_t index, struct child *ret)
{
    struct evaluator *evaluator = &position->evaluator;
    if (index == evaluator->scope.site->variable_count) {
        AUTO_FREE char *name = alloc_format("%s() returned", position->returned->name);
        *ret = (struct child){ arena_string(&evaluator->scratch, name),
                               NULL,
                               { position->result_object.type ? OPERAND_OBJECT : OPERAND_MISSING,
                                 .object = position->result_object },
                               &position->result->value };
        return true;
    }
    const struct variable_spec *spec = &evaluator->scope.site->variables[index]->spec;
    *ret = (struct child){ spec->name, .expression = spec->name };
    evaluate_variable(evaluator, index, &ret->operand);
    return !spec->static_address == (parent->kind == REFERS_TO_LOCALS);
}

bool children_take(struct editor_position *position, const struct reference *parent, uint64_t index,
                   struct child *ret)
{
    struct evaluator *evaluator = &position->evaluator;
    evaluator_forget(evaluator);
    if (parent->kind != REFERS_TO_OBJECT)
        return take_variable(position, parent, index, ret);
    const struct debug_type *type = parent->object.type;
    const struct debug_member *member =
        !parent->length && type_has_members(type) ? &type->members[index] : NULL;
    AUTO_BUFFER struct buffer expression = { 0 };
    AUTO_FREE char *label = alloc_format("[%" PRIu64 "]", index);
    *ret = (struct child){ member           ? (member->name ? member->name : "<unnamed>")
                           : parent->length ? arena_string(&evaluator->scratch, label)
                                            : "*",
                           .operand = { OPERAND_OBJECT, .object = parent->object } };
    buffer_add_string(&expression, parent->name ? parent->name : "");
    if (parent->length)
        c_spell_index(&expression, &(int64_t){ (int64_t)index });
    else if (member && member->name && !member->is_base)
        c_spell_member(&expression, member->name);
    else if (!member)
        c_spell_target(&expression);
    ret->expression =
        parent->name ? arena_string(&evaluator->scratch, buffer_string(&expression)) : NULL;
    enum object_fault fault =
        member ? object_take_own(&evaluator->reader, &ret->operand.object, index)
               : object_take_element(&evaluator->reader, &ret->operand.object, (int64_t)index);
    if (fault)
        operand_fail(&ret->operand, NULL, fault);
    return true;
}

// A pointer to one struct opens straight to its members.
static bool open_pointer(struct evaluator *evaluator, struct reference *ret, struct buffer *name)
{
    struct run_object target = ret->object;
    const struct debug_type *type = target.type->element;
    if (style_of(ret->object.type) == VIEW_BLIND || (!type->size && !type->member_count) ||
        object_take_element(&evaluator->reader, &target, 0))
        return false;
    ret->length = ret->length > 1 ? ret->length : 0;
    if (ret->length || !type_has_members(object_unwrapped(target).type))
        return true;
    object_take_derived(&evaluator->reader, &target);
    ret->object = object_unwrapped(target);
    c_spell_target(name);
    return true;
}

bool children_open(struct evaluator *evaluator, const struct child *child, struct reference *ret,
                   struct buffer *room)
{
    struct operand operand = child->operand;
    const char *variant;
    if (!operand_to_object(evaluator, &operand, NULL) || operand.indirections ||
        operand.object.state != PLACE_PRESENT)
        return false;
    ret->object = object_unwrapped(operand.object);
    bool is_plain = child->expression && !strpbrk(child->expression, " +-&(?");
    room->size = 0;
    buffer_format(room, is_plain || (child->name && child->expression) ? "%s" : "(%s)",
                  child->expression ? child->expression : "");
    if (!type_has_members(ret->object.type) &&
        (object_length(&evaluator->reader, ret->object, &ret->length) || !ret->length))
        return false;
    if (ret->object.type->kind == DEBUG_POINTER && !open_pointer(evaluator, ret, room))
        return false;
    while (ret->object.type->kind == DEBUG_VARIANT) {
        if (object_take_variant(&evaluator->reader, &ret->object, &variant))
            return false;
        ret->object = object_unwrapped(ret->object);
        if (!type_has_members(ret->object.type) &&
            (object_length(&evaluator->reader, ret->object, &ret->length) || !ret->length))
            return false;
    }
    ret->name = child->expression ? buffer_string(room) : NULL;
    enum view_style style = style_of(ret->object.type);
    return style != VIEW_HIDDEN && style < VIEW_BITS &&
           (!type_has_members(ret->object.type) || ret->object.type->member_count);
}
