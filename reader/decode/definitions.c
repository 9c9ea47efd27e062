#include "reader/decode/definitions.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"

#include <inttypes.h>

static const char *text_of(struct decoding *decoding, const struct json_node *node,
                           const char *what)
{
    return decode_text(decoding->arena, decode_as(decoding, node, NODE_STRING, what));
}

void define_path(struct decoding *decoding, const struct json_node *payload)
{
    const char *path = text_of(decoding, payload, "Path");
    AUTO_FREE char *resolved =
        *path == '/' ? NULL
                     : path_resolve(*decoding->workdir == '/' ? decoding->workdir : "/", path);
    vector_push(&decoding->files, catalog_file(decoding->catalog, resolved ? resolved : path));
}

void define_name(struct decoding *decoding, const struct json_node *payload)
{
    vector_push(&decoding->names,
                catalog_name(decoding->catalog, text_of(decoding, payload, "VariableName")));
}

void define_function(struct decoding *decoding, const struct json_node *payload)
{
    const struct source_file *file =
        defined_file(decoding, member_number(decoding, payload, "path_id"));
    uint32_t line = member_line(decoding, payload);
    const char *name = text_of(decoding, node_member(payload, "name"), "name");
    if (!file)
        file = catalog_file(decoding->catalog, "/");
    vector_push(&decoding->functions, catalog_function(decoding->catalog, name, file, line));
}

// The identity is new each time, so that traces which share a catalog never share a type.
static struct type *new_type(struct catalog *catalog)
{
    AUTO_FREE char *identity = alloc_format("stored type %u", catalog->type_count);
    bool is_new;
    struct type *type = catalog_type(catalog, identity, &is_new);
    type->kind = TYPE_RAW;
    type->name = "?";
    return type;
}

// A type, unlike a value, may name one that follows it.
static const struct type *named_type(struct decoding *decoding, uint64_t id)
{
    if (id < decoding->types.count)
        return decoding->types.items[id];
    if (!map_get(&decoding->promised_types, id))
        map_put(&decoding->promised_types, id, new_type(decoding->catalog));
    return map_get(&decoding->promised_types, id);
}

static void define_fields(struct decoding *decoding, struct type *type,
                          const struct json_node *list)
{
    struct arena *arena = &decoding->catalog->arena;
    struct field *fields = arena_zeroed(arena, list->size, sizeof(*fields));
    type->kind = TYPE_STRUCT;
    type->fields = fields;
    node_each(field, list) {
        fields[type->field_count++] =
            (struct field){ decode_text(arena, member_as(decoding, field, "name", NODE_STRING)),
                            named_type(decoding, member_number(decoding, field, "type_id")),
                            member_number_or_zero(field, "offset") };
    }
}

void define_type(struct decoding *decoding, const struct json_node *payload)
{
    uint64_t kind = member_number(decoding, payload, "kind");
    const struct json_node *name = member_as(decoding, payload, "lang_type", NODE_STRING);
    struct type *type = map_get(&decoding->promised_types, decoding->types.count);
    if (type) {
        map_remove(&decoding->promised_types, decoding->types.count);
    } else if (kind == TYPE_NONE && node_is_text(name, "None")) {
        vector_push(&decoding->types, catalog_none_type(decoding->catalog));
        return;
    } else {
        type = new_type(decoding->catalog);
    }
    vector_push(&decoding->types, type);
    if (kind > LAST_TYPE_KIND)
        decoding_skip(decoding, SKIPPED_TYPE, "the type kind %" PRIu64 " is unknown", kind);
    else
        type->kind = (enum type_kind)kind;
    type->name = decode_text(&decoding->catalog->arena, name);
    type->size = member_number_or_zero(payload, "size");
    type->is_run = type->kind == TYPE_SEQUENCE && !type->size && strstr(type->name, "[]");
    const struct json_node *label = node_member(payload, "label");
    if (label && label->kind == NODE_STRING)
        type->label = decode_text(&decoding->catalog->arena, label);
    const struct json_node *details = node_member(payload, "specific_info");
    if (node_is_text(node_member(details, "kind"), "Struct"))
        define_fields(decoding, type, member_as(decoding, details, "fields", NODE_ARRAY));
    else if (node_is_text(node_member(details, "kind"), "Pointer"))
        type->target =
            named_type(decoding, member_number(decoding, details, "dereference_type_id"));
}

const struct type *made_up_struct(struct decoding *decoding, const struct type *type,
                                  uint32_t field_count, const char *label)
{
    AUTO_FREE char *key = alloc_format("%u:%u:%s", type->index, field_count, label ? label : "");
    void **slot = text_map_slot(&decoding->made_up_types, key, strlen(key));
    if (*slot)
        return *slot;
    struct arena *arena = &decoding->catalog->arena;
    struct field *fields = arena_zeroed(arena, field_count, sizeof(*fields));
    for (uint32_t i = 0; i < field_count; i++) {
        AUTO_FREE char *number = alloc_format("%u", i);
        fields[i] = (struct field){ arena_string(arena, label ? label : number),
                                    catalog_none_type(decoding->catalog), 0 };
    }
    struct type *made = new_type(decoding->catalog);
    // Only a tuple of ctrace's has a size. Those of other recorders are shown as structs.
    bool is_tuple = type->kind == TYPE_TUPLE && !label && (type->size || !field_count);
    *made = (struct type){ .index = made->index,
                           .kind = is_tuple ? TYPE_TUPLE : TYPE_STRUCT,
                           .name = type->name,
                           .size = is_tuple ? type->size : 0,
                           .fields = fields,
                           .field_count = field_count };
    return *slot = made;
}

static bool is_defined(struct decoding *decoding, const char *what, uint64_t id, size_t count)
{
    if (id >= count)
        decoding_fail(decoding, "%s %" PRIu64 " is not defined before this event", what, id);
    return id < count;
}

#define DEFINED(table, what)                                                                       \
    (is_defined(decoding, what, id, decoding->table.count) ? decoding->table.items[id] : NULL)

const struct source_file *defined_file(struct decoding *decoding, uint64_t id)
{
    return DEFINED(files, "path_id");
}

const struct function *defined_function(struct decoding *decoding, uint64_t id)
{
    return DEFINED(functions, "function_id");
}

const struct name *defined_name(struct decoding *decoding, uint64_t id)
{
    return DEFINED(names, "variable_id");
}

const struct type *defined_type(struct decoding *decoding, uint64_t id)
{
    const struct type *type = DEFINED(types, "type_id");
    return type ? type : catalog_none_type(decoding->catalog);
}
