// The catalog's type for each shape. Equal types of different source files become one.
#pragma once
#include "model/catalog.h"
#include "values/shape/shape.h"

// Set the first two members; the rest starts as zeros.
struct type_table {
    struct shapes *shapes;
    struct catalog *catalog;
    VECTOR(const struct type *) by_shape, runs_by_shape;
};

const struct type *type_table_add(struct type_table *table, struct shape *shape);

static inline const struct type *type_of(struct type_table *table, struct shape *shape)
{
    if (shape->index < table->by_shape.count && table->by_shape.items[shape->index])
        return table->by_shape.items[shape->index];
    return type_table_add(table, shape);
}

// The type of any number of these, as they lie behind a pointer.
const struct type *type_table_run(struct type_table *table, struct shape *element);

void type_table_free(struct type_table *table);
