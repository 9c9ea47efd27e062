#include "values/shape/shapes.h"

#include "values/shape/memory_types.h"

void shapes_init(struct shapes *shapes, struct value_limits limits, struct type_source source,
                 struct table_area *tables)
{
    *shapes = (struct shapes){ limits, source, tables, .arena = { 0 } };
    struct table_header header = { limits.depth, limits.text, (uint32_t)tables->capacity, 0 };
    table_add(tables, &header, sizeof(header));
    struct debug_type *text = ARENA_NEW(&shapes->arena, struct debug_type);
    *text = (struct debug_type){ DEBUG_CHAR, "char", text, 1, .is_signed = true };
    table_ref char_type = shape_memory_type(shapes, shapes_add(shapes, text));
    ((struct table_header *)table_get(tables, 0))->char_type = char_type;
}

void shapes_free(struct shapes *shapes)
{
    map_free(&shapes->by_type);
    vector_free(&shapes->by_index);
    arena_free(&shapes->arena);
}
