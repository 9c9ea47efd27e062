// Begins and ends a set of shapes, with the head of their tables.
#pragma once
#include "values/shape/shape.h"

// `tables` must be empty, and outlive the shapes.
void shapes_init(struct shapes *shapes, struct value_limits limits, struct type_source source,
                 struct table_area *tables);
void shapes_free(struct shapes *shapes);
