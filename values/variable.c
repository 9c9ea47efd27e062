#include "values/variable.h"

#include "base/alloc.h"

enum { MOST_VLA_TEXT = 1 << 24 };

struct shape *variable_captured_shape(struct shapes *shapes, const struct variable_spec *variable)
{
    struct shape *shape = variable->shape;
    for (unsigned i = 0; i < variable->indirections; i++)
        shape = shape_target(shapes, shape);
    return shape;
}

bool variable_has_text_rows(struct shapes *shapes, const struct variable_spec *variable)
{
    if (!variable->dimension_count)
        return false;
    struct shape *array = variable_captured_shape(shapes, variable);
    if (array->type->kind == DEBUG_POINTER)
        array = shape_target(shapes, array);
    while (shape_is_dynamic(array) && shape_is_dynamic(array->element))
        array = array->element;
    return array->is_text;
}

uint32_t variable_budget(struct shapes *shapes, const struct variable_spec *variable)
{
    const struct value_limits *limits = &shapes->limits;
    if (!variable_has_text_rows(shapes, variable))
        return limits->elements;
    // Its chars are captured as elements.
    uint64_t strings = variable->dimension_count > 1 ? limits->elements : 1;
    return (uint32_t)MIN(strings * (limits->text + 1ULL) + 1, MOST_VLA_TEXT);
}
