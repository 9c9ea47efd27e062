#include "values/decode/types.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "base/guard.h"

#include <string.h>

// Pointers get their targets from a list, as chains of them can be too long to recurse along.
struct untargeted {
    struct type *type;
    struct shape *target;
};

struct additions {
    struct type_table *table;
    VECTOR(struct untargeted) pointers;
};

static enum type_kind kind_of(struct shapes *shapes, struct shape *shape)
{
    if (style_of(shape->type) == VIEW_WIDE_TEXT)
        return TYPE_STRING;
    if (style_of(shape->type) == VIEW_POSITION)
        return TYPE_POINTER;
    if (style_of(shape->type) >= VIEW_BITS)
        return style_of(shape->type) == VIEW_CALLABLE ? TYPE_FUNCTION : TYPE_RAW;
    switch (shape->type->kind) {
    case DEBUG_SIGNED:
    case DEBUG_UNSIGNED:
        return shape->type->is_unicode ? TYPE_CHAR : TYPE_INT;
    case DEBUG_CHAR:
        return TYPE_CHAR;
    case DEBUG_BOOL:
        return TYPE_BOOL;
    case DEBUG_FLOAT:
    case DEBUG_X87:
        return TYPE_FLOAT;
    case DEBUG_POINTER:
        if (shape_target(shapes, shape)->type->kind == DEBUG_FUNCTION)
            return TYPE_FUNCTION;
        return shape->is_text ? TYPE_STRING : TYPE_POINTER;
    case DEBUG_ARRAY:
        return shape->is_text ? TYPE_STRING : TYPE_ARRAY;
    case DEBUG_COMPLEX:
    case DEBUG_STRUCT:
    case DEBUG_UNION:
        return style_of(shape->type) == VIEW_TUPLE    ? TYPE_TUPLE
               : style_of(shape->type) == VIEW_HIDDEN ? TYPE_RAW
                                                      : TYPE_STRUCT;
    case DEBUG_CONTAINER:
        return shape->is_text                        ? TYPE_STRING
               : style_of(shape->type) == VIEW_SLICE ? TYPE_SLICE
                                                     : TYPE_SEQUENCE;
    default:
        return TYPE_RAW;
    }
}

// Names can hold any bytes, so each has its length before it.
static void describe(struct shapes *shapes, struct shape *shape, struct buffer *identity)
{
    const struct debug_type *type = shape->type;
    buffer_format(identity, "(%d %d %lu %zu:%s", type->kind, style_of(type), type->size,
                  strlen(type->name), type->name);
    for (size_t i = 0; i < type->member_count; i++) {
        const struct debug_member *member = &type->members[i];
        const char *name = member->name ? member->name : "";
        buffer_format(identity, ";%lu %zu:%s %lu %zu:%s", member->offset, strlen(name), name,
                      member->type->size, strlen(member->type->name), member->type->name);
        if (style_of(type) == VIEW_WRAPPER ||
            (member->type->member_count && strchr(member->type->name, '{'))) // it has no name
            describe(shapes, shape->members[i], identity);
    }
    if (type->kind == DEBUG_POINTER)
        buffer_format(identity, "%lu", shape_target(shapes, shape)->type->size);
    buffer_add_byte(identity, ')');
}

static const struct type *add(struct additions *additions, struct shape *shape);

static void add_fields(struct additions *additions, const struct shape *shape, uint64_t start,
                       struct type *type)
{
    struct arena *arena = &additions->table->catalog->arena;
    bool is_complex = shape->type->kind == DEBUG_COMPLEX;
    type->field_count = is_complex ? 2 : (uint32_t)shape->type->member_count;
    struct field *fields = arena_zeroed(arena, type->field_count, sizeof(*fields));
    type->fields = fields;
    for (uint32_t i = 0; i < type->field_count; i++) {
        if (is_complex) {
            fields[i] = (struct field){ i ? "imag" : "real", add(additions, shape->element),
                                        i * shape->element->type->size };
            continue;
        }
        const struct debug_member *member = &shape->type->members[i];
        fields[i] = (struct field){ member->name ? arena_string(arena, member->name) : "<unnamed>",
                                    add(additions, shape->members[i]), start + member->offset };
    }
}

// Where the fields alone do not tell what a struct is.
static const char *label_of(const struct debug_type *type)
{
    const char *variant = type->is_rust ? strrchr(type->name, ':') : NULL;
    if (variant && !strpbrk(variant, ">}"))
        return variant + 1;
    bool is_numbered = type->is_rust && type->member_count && type->members->name &&
                       strcmp(type->members->name, "0") == 0;
    return type->is_polymorphic || is_numbered ? type->plain->name : NULL;
}

static const struct type *add(struct additions *additions, struct shape *shape)
{
    struct type_table *table = additions->table;
    if (*vector_at(&table->by_shape, shape->index))
        return table->by_shape.items[shape->index];
    AUTO_BUFFER struct buffer identity = { 0 };
    describe(table->shapes, shape, &identity);
    bool is_new;
    struct type *type = catalog_type(table->catalog, buffer_string(&identity), &is_new);
    table->by_shape.items[shape->index] = type;
    if (!is_new)
        return type;
    type->name = arena_string(&table->catalog->arena, shape->type->name);
    type->size = shape->type->size;
    uint64_t start = 0;
    for (; style_of(shape->type) == VIEW_WRAPPER; shape = shape->members[0])
        start += shape->type->members->offset;
    type->kind = kind_of(table->shapes, shape);
    if (type->kind == TYPE_STRUCT || type->kind == TYPE_TUPLE)
        add_fields(additions, shape, start, type);
    if (type->kind == TYPE_STRUCT && label_of(shape->type))
        type->label = arena_string(&table->catalog->arena, label_of(shape->type));
    if (type->kind == TYPE_POINTER && shape_target(table->shapes, shape)->type->kind != DEBUG_VOID)
        vector_push(&additions->pointers, (struct untargeted){ type, shape->target });
    return type;
}

const struct type *type_table_add(struct type_table *table, struct shape *shape)
{
    struct additions additions = { .table = table };
    const struct type *type = add(&additions, shape);
    while (additions.pointers.count) {
        struct untargeted pointer = additions.pointers.items[--additions.pointers.count];
        pointer.type->target = add(&additions, pointer.target);
    }
    vector_free(&additions.pointers);
    return type;
}

const struct type *type_table_run(struct type_table *table, struct shape *element)
{
    const struct type **known = vector_at(&table->runs_by_shape, element->index);
    if (*known)
        return *known;
    const char *name = element->type->name;
    size_t before = element->type->kind == DEBUG_ARRAY ? strcspn(name, "[") : strlen(name);
    AUTO_FREE char *identity = alloc_format("*%.*s[]%s", (int)before, name, name + before);
    bool is_new;
    struct type *type = catalog_type(table->catalog, identity, &is_new);
    if (is_new) {
        type->kind = TYPE_SEQUENCE;
        type->is_run = true;
        type->name = arena_string(&table->catalog->arena, identity + 1);
    }
    return *known = type;
}

void type_table_free(struct type_table *table)
{
    vector_free(&table->runs_by_shape);
    vector_free(&table->by_shape);
}
