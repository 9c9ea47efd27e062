#include "query/expression/evaluate.h"

#include "base/alloc.h"
#include "base/near_names.h"
#include "query/expression/names.h"
#include "values/walk/walk.h"

#include <inttypes.h>

enum { MOST_HOPS = 8 }; // through references, and smart pointers to them

static void set_number(struct operand *operand, struct number number)
{
    *operand = (struct operand){ OPERAND_NUMBER, .number = number };
}

// Returns whether there was no fault.
static bool settle(struct operand *operand, const struct expr *origin, enum object_fault fault)
{
    operand->variable = NULL;
    if (fault)
        operand_fail(operand, origin, fault);
    return !fault;
}

// A VLA gets its lengths.
static struct debug_type *with_dimensions(struct evaluator *self, struct debug_type *type,
                                          const uint8_t *dimensions, size_t count)
{
    if (!count)
        return type;
    if (type->kind == DEBUG_POINTER)
        return evaluator_pointer_type(self,
                                      with_dimensions(self, type->element, dimensions, count));
    return evaluator_array_type(
        self, with_dimensions(self, type->element, dimensions + sizeof(uint64_t), count - 1),
        *(const loose_word *)dimensions);
}

static void take_place(struct evaluator *self, const struct stored_variable *variable,
                       struct variable_place place, struct operand *ret)
{
    const struct variable_spec *spec = &variable->spec;
    struct debug_type *type = variable->type;
    size_t dimensions = spec->dimension_count * sizeof(uint64_t);
    for (unsigned i = 0; variable->is_readable && i < spec->indirections; i++)
        type = type->element;
    if (place.state == PLACE_PRESENT &&
        (!variable->is_readable || place.size < dimensions + (place.address ? 0 : type->size)))
        place.state = PLACE_LOST;
    bool is_present = place.state == PLACE_PRESENT;
    *ret = (struct operand){
        OPERAND_OBJECT,
        .object = { is_present ? with_dimensions(self, type, place.bytes, spec->dimension_count)
                               : type,
                    place.address,
                    is_present && !place.address && place.bytes ? place.bytes + dimensions : NULL,
                    .state = (uint8_t)place.state, .is_in_variable = true },
        .indirections = spec->indirections, .variable = variable
    };
    if (spec->gaps) // its parts look so far behind their own starts
        ret->object.gaps =
            memcpy(arena_zeroed(&self->scratch, 2, MOST_ASSEMBLED), spec->gaps, MOST_ASSEMBLED);
}

static bool is_reference(const struct debug_type *type)
{
    return type->kind == DEBUG_POINTER && type->points_to_one && !type->is_rust &&
           type->plain->name[0] && type->plain->name[strlen(type->plain->name) - 1] == '&';
}

static bool take_target(struct evaluator *self, struct operand *operand, const struct expr *origin,
                        int64_t index)
{
    if (operand->indirections) {
        operand->indirections--;
        return settle(operand, origin, index ? OBJECT_IS_OPTIMISED_OUT : OBJECT_IS_SOUND);
    }
    return settle(operand, origin, object_take_element(&self->reader, &operand->object, index));
}

static void look_through_reference(struct evaluator *self, struct operand *operand,
                                   const struct expr *origin)
{
    if (operand->kind == OPERAND_OBJECT &&
        is_reference(operand->variable ? operand->variable->type : operand->object.type))
        take_target(self, operand, origin, 0);
}

void evaluate_variable(struct evaluator *self, size_t index, struct operand *ret)
{
    const struct replay *state = run_state(self->run);
    take_place(self, self->scope.site->variables[index], evaluator_place(self, index), ret);
    ret->index = index;
    ret->object.is_shown = self->scope.is_latest && !state->memory.way.is_whole &&
                           !state->notes.is_torn && type_is_number(ret->object.type);
}

bool evaluate_result(struct evaluator *self, struct operand *ret)
{
    const struct replay *state = run_state(self->run);
    if (!state->site->variable_count || state->event.result.abandoned)
        return false;
    take_place(self, *state->site->variables, replay_place(state, *state->site->variables), ret);
    ret->variable = NULL;
    return true;
}

static void offer_members(const struct debug_type *type, struct near_names *near, unsigned depth)
{
    for (size_t i = 0; depth < MOST_HOPS && i < type->member_count; i++) {
        if (type->members[i].name)
            near_names_offer(near, type->members[i].name);
        if (!type->members[i].name || type->members[i].is_base)
            offer_members(type->members[i].type, near, depth + 1);
    }
}

static bool take_length(struct evaluator *self, struct operand *operand, const struct expr *member)
{
    enum debug_type_kind kind = object_unwrapped(operand->object).type->kind;
    uint64_t length;
    if ((kind != DEBUG_CONTAINER && kind != DEBUG_ARRAY) ||
        (strcmp(member->name, "size") != 0 && strcmp(member->name, "len") != 0))
        return false;
    if (settle(operand, member, object_length(&self->reader, operand->object, &length)))
        set_number(operand, (struct number){ number_type("size_t"), .bits = length });
    return true;
}

// As in gdb, `.` and `->` can stand for each other.
static void take_member(struct evaluator *self, struct operand *operand, const struct expr *member)
{
    for (int hops = 0; hops < MOST_HOPS; hops++) {
        enum debug_type_kind kind = object_unwrapped(operand->object).type->kind;
        if (!operand->indirections && take_length(self, operand, member))
            return;
        if (!operand->indirections && kind != DEBUG_POINTER &&
            (kind != DEBUG_ARRAY || member->sign == '.'))
            break;
        if (!take_target(self, operand, member, 0))
            return;
    }
    const struct debug_type *type = object_unwrapped(operand->object).type;
    enum object_fault fault = object_take_member(&self->reader, &operand->object, member->name);
    if (fault != OBJECT_HAS_NO_SUCH_PART || type->kind == DEBUG_VARIANT) {
        if (settle(operand, member, fault))
            look_through_reference(self, operand, member);
        return;
    }
    struct near_names near = { .wanted = member->name };
    AUTO_BUFFER struct buffer advice = { 0 };
    offer_members(type, &near, 0);
    near_names_suggest(&near, &advice);
    operand_refuse(self, operand, member, "%s has no member %s%s", type->name, member->name,
                   buffer_string(&advice));
}

static void evaluate_name(struct evaluator *self, struct expr *name, struct operand *ret)
{
    const struct meaning *meaning = name->has_result ? NULL : names_find(self, name);
    const struct stored_variable *variable =
        meaning && meaning->kind == MEANS_STATIC ? names_choose_static(self, meaning) : NULL;
    if (!meaning && self->result) {
        *ret = *self->result;
    } else if (variable) {
        take_place(self, variable,
                   (struct variable_place){ .address = variable->spec.static_address }, ret);
        ret->index = SIZE_MAX;
        ret->object.is_in_variable = false; // a library's may not be tracked
    } else if (!meaning || meaning->kind == MEANS_NOTHING || meaning->kind == MEANS_STATIC) {
        *ret = (struct operand){ OPERAND_UNNAMED, .origin = name };
    } else if (meaning->kind == MEANS_CONSTANT) {
        set_number(ret, meaning->constant);
    } else {
        evaluate_variable(self, meaning->index, ret);
        if (meaning->kind == MEANS_MEMBER)
            take_member(self, ret, name);
    }
    look_through_reference(self, ret, name);
}

static bool evaluate_number(struct evaluator *self, struct expr *node, struct operand *ret)
{
    evaluate(self, node, ret);
    return operand_to_number(self, ret, node);
}

static bool evaluate_object(struct evaluator *self, struct expr *node, struct operand *ret)
{
    evaluate(self, node, ret);
    return operand_to_object(self, ret, node);
}

static void take_element(struct evaluator *self, struct operand *operand, const struct expr *node,
                         int64_t index)
{
    struct run_object whole = object_unwrapped(operand->object);
    const struct debug_type *type = whole.type;
    const char *variant;
    if (!operand->indirections && type->kind == DEBUG_VARIANT && node->kind == EXPR_UNARY) {
        if (settle(operand, node, object_take_variant(&self->reader, &whole, &variant)))
            operand->object = whole.type->is_rust && whole.type->member_count == 1
                                  ? object_part(whole, whole.type->members)
                                  : whole;
    } else if (!operand->indirections && style_of(type) == VIEW_TUPLE) {
        if (settle(operand, node,
                   (uint64_t)index < type->member_count ? OBJECT_IS_SOUND : OBJECT_IS_OUT_OF_RANGE))
            operand->object = object_part(whole, &type->members[index]);
    } else if (!operand->indirections && type->kind != DEBUG_ARRAY && type->kind != DEBUG_POINTER &&
               type->kind != DEBUG_CONTAINER) {
        operand_refuse(self, operand, node, "this has the type %s, and is no %s", type->name,
                       node->kind == EXPR_INDEX ? "array, pointer or container" : "pointer");
    } else if (!operand->indirections && type->kind == DEBUG_POINTER && !type->element->size &&
               type->element->kind != DEBUG_ARRAY && !type_has_members(type->element)) {
        operand_refuse(self, operand, node,
                       "nothing is known of what a %s points to; cast it, as in "
                       "*(int *)p",
                       type->name);
    } else if (take_target(self, operand, node, index) && node->kind == EXPR_UNARY) {
        object_take_derived(&self->reader, &operand->object);
    }
}

// In a question `[i]` always counts elements, but not in the program.
static bool is_indexed_by_key(const struct debug_type *type)
{
    return type->kind == DEBUG_CONTAINER && view_of(type)->container.kind >= CONTAINER_CHAIN &&
           view_of(type)->container.kind <= CONTAINER_B_TREE;
}

static void evaluate_index(struct evaluator *self, struct expr *node, struct operand *ret)
{
    struct operand index;
    if (!evaluate_object(self, node->first, ret))
        return;
    // A Rust reference to a container is indexed like the container.
    const struct debug_type *type = ret->object.type;
    if (type->kind == DEBUG_POINTER && type->points_to_one && type->element->size &&
        (object_unwrapped((struct run_object){ .type = type->element }).type->kind ==
             DEBUG_CONTAINER ||
         type->element->kind == DEBUG_ARRAY) &&
        !take_target(self, ret, node, 0))
        return;
    if (self->reads_source && is_indexed_by_key(object_unwrapped(ret->object).type))
        operand_refuse(self, ret, node, "this looks up a key");
    else if (!evaluate_number(self, node->second, &index))
        *ret = index;
    else if (type_is_real(index.number.type) || index.number.type->kind == DEBUG_POINTER)
        operand_refuse(self, ret, node->second, "an index must be an integer");
    else
        take_element(self, ret, node, (int64_t)index.number.bits);
}

void evaluate_condition(struct evaluator *self, struct expr *node, struct operand *ret)
{
    if (evaluate_number(self, node, ret))
        set_number(ret, number_of_int(number_is_true(ret->number)));
}

static void compute(struct evaluator *self, struct expr *node, struct operand *left,
                    struct number right);

// An address needs no memory to be there, so &p[i] is p + i.
static void evaluate_address(struct evaluator *self, struct expr *node, struct operand *ret)
{
    struct expr *inner = node->first;
    struct operand base, index;
    if (evaluate_object(self, inner, ret) && ret->object.address && !ret->object.bits &&
        !ret->indirections) {
        set_number(ret, (struct number){ evaluator_pointer_type(self, ret->object.type),
                                         .bits = ret->object.address });
    } else if (ret->kind == OPERAND_OBJECT && ret->object.state != PLACE_PRESENT) {
        operand_fail(ret, inner, OBJECT_IS_OPTIMISED_OUT);
    } else if (ret->kind == OPERAND_OBJECT) {
        operand_refuse(self, ret, node,
                       "this has no address: it is computed, a bit-field, or in a register");
    } else if (ret->kind == OPERAND_MISSING && inner->kind == EXPR_INDEX &&
               evaluate_number(self, inner->first, &base) &&
               base.number.type->kind == DEBUG_POINTER &&
               evaluate_number(self, inner->second, &index)) {
        *ret = base;
        compute(self, &(struct expr){ .sign = '+' }, ret, index.number);
    }
}

static void evaluate_unary(struct evaluator *self, struct expr *node, struct operand *ret)
{
    const char *cause = NULL;
    if (node->sign == '&') {
        evaluate_address(self, node, ret);
    } else if (node->sign == '*') {
        if (evaluate_object(self, node->first, ret))
            take_element(self, ret, node, 0);
    } else if (evaluate_number(self, node->first, ret)) {
        if (node->sign == '!')
            set_number(ret, number_of_int(!number_is_true(ret->number)));
        else if (ret->number.type->kind == DEBUG_POINTER)
            cause = "this operator takes no pointer";
        else
            cause = number_unary(node->sign, &ret->number);
    }
    if (cause)
        operand_refuse(self, ret, node, "%s", cause);
}

static bool is_text(const struct operand *operand, bool counts_pointers)
{
    if (operand->kind != OPERAND_OBJECT || operand->indirections)
        return operand->kind == OPERAND_TEXT;
    const struct debug_type *type = object_unwrapped(operand->object).type;
    return style_of(type) == VIEW_TEXT ||
           (counts_pointers && (type->kind == DEBUG_ARRAY || type->kind == DEBUG_POINTER) &&
            type->element->size == 1 && type_is_number(type->element));
}

// Sets *byte to -1 at its end. A null pointer has a byte that no text has.
static enum object_fault read_character(struct evaluator *self, const struct operand *text,
                                        uint64_t index, int *byte)
{
    struct run_object object = object_unwrapped(text->object);
    enum debug_type_kind kind = object.type->kind;
    bool ends_at_nul = kind != DEBUG_CONTAINER && text->origin->kind != EXPR_TEXT;
    uint64_t length = kind == DEBUG_ARRAY && object.type->size
                          ? object.type->count - (text->origin->kind == EXPR_TEXT)
                          : UINT64_MAX;
    uint8_t read = 0;
    enum object_fault fault = index < length
                                  ? object_take_element(&self->reader, &object, (int64_t)index)
                                  : OBJECT_IS_OUT_OF_RANGE;
    fault = fault ? fault : object_read(&self->reader, &object, &read, 1);
    *byte = fault == OBJECT_IS_BEHIND_NULL    ? UINT8_MAX + 1
            : fault || (!read && ends_at_nul) ? -1
                                              : read;
    return fault == OBJECT_IS_OUT_OF_RANGE || fault == OBJECT_IS_BEHIND_NULL ? OBJECT_IS_SOUND
                                                                             : fault;
}

static void compare_texts(struct evaluator *self, struct expr *node, struct operand *left,
                          struct operand *right)
{
    int bytes[2] = { 0, 0 };
    operand_to_object(self, left, node->first);
    operand_to_object(self, right, node->second);
    left->origin = node->first;
    right->origin = node->second;
    for (uint64_t i = 0; bytes[0] == bytes[1] && bytes[0] >= 0 && i < MOST_LOG_TEXT; i++)
        for (int side = 0; side < 2; side++) {
            const struct operand *text = side ? right : left;
            if (!settle(left, text->origin, read_character(self, text, i, &bytes[side])))
                return;
        }
    set_number(left, number_of_int((bytes[0] == bytes[1]) == (node->sign >> 8 == '=')));
}

static struct number as_integer(struct number number)
{
    return number.type->kind == DEBUG_POINTER ? number_cast(number, number_type("size_t")) : number;
}

// As in GNU C, a `void *` moves by bytes.
static const char *compute_with_pointer(int sign, struct number *left, struct number right)
{
    bool has_two = left->type->kind == DEBUG_POINTER && right.type->kind == DEBUG_POINTER;
    struct number pointer = left->type->kind == DEBUG_POINTER ? *left : right,
                  other = left->type->kind == DEBUG_POINTER ? right : *left;
    int64_t stride = (int64_t)MAX(pointer.type->element->size, 1);
    if (type_is_real(other.type) || (sign == '+' && has_two) ||
        (sign == '-' && left->type->kind != DEBUG_POINTER) || sign == '*' || sign == '/')
        return "this operator does not fit a pointer";
    if (sign == '-' && has_two) {
        *left = (struct number){ number_type("long"),
                                 .bits = (int64_t)(left->bits - right.bits) / stride };
    } else if (sign == '+' || sign == '-') {
        pointer.bits += (sign == '+' ? other.bits : -other.bits) * (number_bits)stride;
        *left = number_cast(pointer, pointer.type);
    } else {
        *left = as_integer(*left);
        return number_binary(sign, left, as_integer(right));
    }
    return NULL;
}

static void compute(struct evaluator *self, struct expr *node, struct operand *left,
                    struct number right)
{
    bool has_pointer =
        left->number.type->kind == DEBUG_POINTER || right.type->kind == DEBUG_POINTER;
    const char *cause =
        (has_pointer ? compute_with_pointer : number_binary)(node->sign, &left->number, right);
    // These depend on the values, and so on the step.
    if (cause && (strcmp(cause, DIVISION_BY_ZERO) == 0 || strstr(cause, "shift")))
        *left = (struct operand){ OPERAND_MISSING, .origin = node, .cause = cause };
    else if (cause)
        operand_refuse(self, left, node, "%s", cause);
}

static void evaluate_binary(struct evaluator *self, struct expr *node, struct operand *ret)
{
    struct operand right;
    if (node->sign == OPERATOR('&', '&') || node->sign == OPERATOR('|', '|')) {
        evaluate_condition(self, node->first, ret);
        if (!operand_has_failed(ret) && number_is_true(ret->number) == (node->sign >> 8 == '&'))
            evaluate_condition(self, node->second, ret);
        return;
    }
    evaluate(self, node->first, ret);
    if (operand_has_failed(ret))
        return;
    evaluate(self, node->second, &right);
    if ((node->sign == OPERATOR('=', '=') || node->sign == OPERATOR('!', '=')) &&
        (is_text(ret, false) || is_text(&right, false)) && is_text(ret, true) &&
        is_text(&right, true))
        compare_texts(self, node, ret, &right);
    else if (operand_has_failed(&right) || (operand_to_number(self, ret, node->first) &&
                                            !operand_to_number(self, &right, node->second)))
        *ret = right;
    else if (!operand_has_failed(ret))
        compute(self, node, ret, right.number);
}

static struct debug_type *type_named(struct evaluator *self, const struct expr *node,
                                     struct operand *ret)
{
    struct debug_type *type = evaluator_type(self, node->name);
    struct near_names near = { .wanted = node->name };
    AUTO_BUFFER struct buffer advice = { 0 };
    for (uint32_t i = 0; type && i < node->stars; i++)
        type = evaluator_pointer_type(self, type);
    if (type)
        return type;
    vector_each(stored, &run_schema(self->run)->types.by_number) {
        const char *name = (*stored)->view.type.name;
        near_names_offer(&near, strncmp(name, "struct ", 7) == 0 ? name + 7 : name);
    }
    near_names_suggest(&near, &advice);
    operand_refuse(self, ret, node, "the trace has no type %s%s", node->name,
                   advice.size ? buffer_string(&advice)
                               : "; it has those that its variables lead to");
    return NULL;
}

static void evaluate_cast(struct evaluator *self, struct expr *node, struct operand *ret)
{
    struct debug_type *type = type_named(self, node, ret);
    if (type && !type_is_number(type))
        operand_refuse(self, ret, node, "a cast must be to a number or a pointer; try *(%s *)&x",
                       type->name);
    else if (type && evaluate_number(self, node->first, ret))
        set_number(ret, number_cast(ret->number, type));
}

static void evaluate_size(struct evaluator *self, struct expr *node, struct operand *ret)
{
    const struct debug_type *type = !node->first ? type_named(self, node, ret)
                                    : evaluate_object(self, node->first, ret) ? ret->object.type
                                                                              : NULL;
    if (type)
        set_number(ret, (struct number){ number_type("size_t"), .bits = type->size });
}

static void evaluate_choice(struct evaluator *self, struct expr *node, struct operand *ret)
{
    struct operand other;
    evaluate_condition(self, node->first, ret);
    if (operand_has_failed(ret))
        return;
    bool is_true = number_is_true(ret->number);
    evaluate(self, is_true ? node->third : node->second, &other);
    evaluate(self, is_true ? node->second : node->third, ret);
    // Both branches together give the type, which adding the other's zero brings about.
    struct operand own = *ret;
    if (operand_to_number(self, &own, node) && operand_to_number(self, &other, node) &&
        own.number.type->plain != other.number.type->plain &&
        own.number.type->kind != DEBUG_POINTER && other.number.type->kind != DEBUG_POINTER) {
        number_binary('-', &own.number, number_cast(number_of_int(0), other.number.type));
        *ret = own;
    }
}

static bool find_frozen(const struct evaluator *self, const struct expr *node, struct operand *ret)
{
    vector_each(each, &self->frozen->parts)
        if (each->part == node) {
            *ret = each->value;
            return true;
        }
    return false;
}

void evaluate(struct evaluator *self, struct expr *node, struct operand *ret)
{
    if (self->frozen && find_frozen(self, node, ret))
        return;
    switch (node->kind) {
    case EXPR_NUMBER:
        set_number(ret, node->number);
        break;
    case EXPR_TEXT:
        *ret = (struct operand){ OPERAND_TEXT, .origin = node };
        break;
    case EXPR_NAME:
        evaluate_name(self, node, ret);
        break;
    case EXPR_MEMBER:
        if (evaluate_object(self, node->first, ret))
            take_member(self, ret, node);
        break;
    case EXPR_INDEX:
        evaluate_index(self, node, ret);
        break;
    case EXPR_UNARY:
        evaluate_unary(self, node, ret);
        break;
    case EXPR_BINARY:
        evaluate_binary(self, node, ret);
        break;
    case EXPR_CHOICE:
        evaluate_choice(self, node, ret);
        break;
    case EXPR_CAST:
        evaluate_cast(self, node, ret);
        break;
    case EXPR_SIZE:
        evaluate_size(self, node, ret);
        break;
    case EXPR_INCREMENT:
        if (!node->sign)
            evaluate(self, node->first, ret);
        else if (evaluate_number(self, node->first, ret))
            compute(self, &(struct expr){ .sign = node->sign & 0xff }, ret, number_of_int(1));
        break;
    case EXPR_CALL:
    case EXPR_ASSIGNMENT:
        operand_refuse(self, ret, node, "this has side effects");
    }
}

void evaluate_freeze(struct evaluator *self, struct expr *node, struct frozen_parts *ret)
{
    struct expr *parts[] = { node->first, node->second, node->third };
    struct frozen_part frozen = { .part = node };
    for (size_t i = 0; node->has_result && i < COUNT_OF(parts); i++)
        if (parts[i])
            evaluate_freeze(self, parts[i], ret);
    if (node->has_result || node->kind == EXPR_TEXT || node->kind == EXPR_NUMBER)
        return;
    evaluate_number(self, node, &frozen.value);
    if (frozen.value.kind == OPERAND_FAULTY) // the cause has to outlast the call
        frozen.value.cause = catalog_name(run_schema(self->run)->catalog, frozen.value.cause)->text;
    vector_push(&ret->parts, frozen);
}
