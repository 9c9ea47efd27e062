#include "model/value_compare.h"
#include "model/absence.h"

#include <string.h>

bool value_shapes_differ(const struct value *a, const struct value *b)
{
    if (a->kind == VALUE_SEQUENCE)
        return a->count + a->omitted != b->count + b->omitted;
    return a->type != b->type && a->type->label && b->type->label &&
           strcmp(a->type->label, b->type->label) != 0;
}

bool value_differs_itself(const struct value *a, const struct value *b)
{
    if (value_has_address(a) && value_has_address(b))
        return a->address != b->address;
    if (a->kind != b->kind)
        return true;
    if (a->kind == VALUE_NONE)
        return false;
    if (a->kind == VALUE_INT || a->kind == VALUE_BOOL)
        return a->integer != b->integer;
    if (value_has_parts(a))
        return value_shapes_differ(a, b) || (a->kind == VALUE_STRUCT && a->count != b->count);
    return a->count != b->count || a->negative != b->negative ||
           (a->count && memcmp(a->text, b->text, a->count) != 0);
}

bool values_alike(const struct value *a, const struct value *b)
{
    if (value_is_missing(a) || value_is_missing(b))
        return true;
    if (a->kind == VALUE_REFERENCE && b->kind == VALUE_REFERENCE && !a->address && !b->address)
        return values_alike(a->items, b->items); // for a recorder that gives no addresses
    if (value_differs_itself(a, b))
        return false;
    for (uint32_t i = 0; value_has_parts(a) && i < a->count && i < b->count; i++)
        if (!values_alike(&a->items[i], &b->items[i]))
            return false;
    return true;
}

bool value_gets_set(const struct value *before, const struct value *after)
{
    before = value_unfolded(before);
    after = value_unfolded(after);
    if (!value_has_parts(before) || before->kind != after->kind)
        return value_is_unset(before) && !value_is_missing(after);
    for (uint32_t i = 0; i < before->count && i < after->count; i++)
        if (value_gets_set(&before->items[i], &after->items[i]))
            return true;
    return false;
}

bool value_has_unset(const struct value *value)
{
    for (uint32_t i = 0; value_has_parts(value) && i < value->count; i++)
        if (value_has_unset(&value->items[i]))
            return true;
    return value_is_unset(value);
}
