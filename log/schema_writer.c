#include "log/schema_writer.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "log/format.h"
#include "values/walk/walk.h"

// Garbage can give pointers to functions ever new values.
enum { MOST_CODE_ADDRESSES = 1 << 16 };

// One more than its number, and 0 for NULL.
static uint32_t define_text(struct schema_writer *schema, const char *text)
{
    if (!text)
        return 0;
    void **slot = text_map_slot(&schema->texts, text, strlen(text));
    if (!*slot) {
        *slot = (void *)(uintptr_t)++schema->text_count;
        put_number(&schema->out, SCHEMA_TEXT);
        put_bytes(&schema->out, text, strlen(text));
    }
    return (uint32_t)(uintptr_t)*slot;
}

// Each record is drafted apart, since what it names may have to be defined before it.
static void add_record(struct schema_writer *schema, enum schema_record kind,
                       const struct buffer *record)
{
    put_number(&schema->out, kind);
    put_bytes(&schema->out, record->bytes, record->size);
}

static uint32_t define_by_value(struct schema_writer *schema, struct shape *shape);

static void put_member(struct schema_writer *schema, struct buffer *out,
                       const struct debug_member *member, struct shape *shape)
{
    put_number(out, define_text(schema, member->name));
    put_number(out, define_by_value(schema, shape));
    put_number(out, member->offset);
    put_number(out, member->bit_offset);
    put_number(out, member->bit_size);
    put_number(out, member->virtual_slot);
    put_number(out,
               (member->is_base ? MEMBER_IS_BASE : 0) | (member->has_tag ? MEMBER_HAS_TAG : 0));
    put_number(out, member->tag);
}

static void put_container(struct buffer *out, const struct table_container *container)
{
    put_number(out, container->kind);
    for (size_t i = 0; i < COUNT_OF(container->at); i++)
        put_number(out, container->at[i]);
    for (size_t i = 0; i < COUNT_OF(container->node); i++)
        put_number(out, container->node[i]);
    put_number(out, container->element_offset);
    put_number(out, container->stride);
    put_number(out, container->value_size);
    put_number(out, container->value_offset);
}

static void put_parts(struct schema_writer *schema, struct buffer *out, const struct shape *shape)
{
    const struct debug_type *type = shape->type;
    if (shape->element)
        put_number(out, define_by_value(schema, shape->element));
    if (type->kind == DEBUG_ARRAY) {
        put_number(out, type->length);
        put_number(out, type->count);
    } else if (type->kind == DEBUG_ENUM) {
        put_number(out, type->enumerator_count);
        for (size_t i = 0; i < type->enumerator_count; i++) {
            put_number(out, define_text(schema, type->enumerators[i].name));
            put_number(out, type->enumerators[i].value);
        }
    } else if (type->kind == DEBUG_CONTAINER) {
        put_container(out, &view_of(type)->container);
    } else if (type_has_members(type)) {
        put_number(out, type->member_count);
        for (size_t i = 0; i < type->member_count; i++)
            put_member(schema, out, &type->members[i], shape->members[i]);
    }
    if (type->kind != DEBUG_VARIANT)
        return;
    put_number(out, type->tag != NULL);
    if (type->tag)
        put_member(schema, out, type->tag, shapes_add(schema->source.shapes, type->tag->type));
}

static unsigned flags_of(const struct debug_type *type)
{
    return (type->is_const ? TYPE_IS_CONST : 0) | (type->is_signed ? TYPE_IS_SIGNED : 0) |
           (type->is_vector ? TYPE_IS_VECTOR : 0) |
           (type->is_polymorphic ? TYPE_IS_POLYMORPHIC : 0) | (type->is_rust ? TYPE_IS_RUST : 0) |
           (type->is_view ? TYPE_IS_VIEW : 0) | (type->is_unicode ? TYPE_IS_UNICODE : 0) |
           (type->points_to_one ? TYPE_POINTS_TO_ONE : 0) |
           (type->is_big_endian ? TYPE_IS_BIG_ENDIAN : 0);
}

// Defines the type behind all that it holds. What it points to waits in a list, as chains of
// pointers can be circles, or too long to recurse along.
static uint32_t define_by_value(struct schema_writer *schema, struct shape *shape)
{
    if (*vector_at(&schema->type_numbers, shape->index))
        return schema->type_numbers.items[shape->index] - 1;
    const struct debug_type *type = shape->type;
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, define_text(schema, type->name));
    put_number(&record, flags_of(type));
    if (shape->plain != shape) {
        put_number(&record, define_by_value(schema, shape->plain));
    } else {
        put_number(&record, type->kind);
        put_number(&record, style_of(type));
        put_number(&record, type->size);
        put_parts(schema, &record, shape);
    }
    add_record(schema, shape->plain != shape ? SCHEMA_ALIAS : SCHEMA_TYPE, &record);
    if (type->kind == DEBUG_POINTER || type->kind == DEBUG_CONTAINER)
        vector_push(&schema->untargeted, shape);
    schema->type_numbers.items[shape->index] = schema->type_count + 1;
    return schema->type_count++;
}

static uint32_t define_type(struct schema_writer *schema, struct shape *shape)
{
    uint32_t number = define_by_value(schema, shape);
    while (schema->untargeted.count) {
        struct shape *pointer = schema->untargeted.items[--schema->untargeted.count];
        AUTO_BUFFER struct buffer record = { 0 };
        put_number(&record, define_by_value(schema, pointer));
        put_number(&record, define_by_value(schema, shape_target(schema->source.shapes, pointer)));
        add_record(schema, SCHEMA_TARGET, &record);
    }
    return number;
}

static struct last_place *define_variable(struct schema_writer *schema,
                                          const struct variable_spec *variable)
{
    struct last_place *place = map_get(&schema->variables, variable->index);
    if (place)
        return place;
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, define_text(schema, variable->name));
    put_number(&record, define_type(schema, variable->shape));
    put_number(&record, (variable->is_argument ? VARIABLE_IS_ARGUMENT : 0) |
                            (variable->may_be_optimised_out ? VARIABLE_MAY_BE_OPTIMISED_OUT : 0) |
                            (variable->gaps ? VARIABLE_HAS_GAPS : 0));
    put_number(&record, variable->dimension_count);
    put_number(&record, variable->indirections);
    if (variable->gaps)
        buffer_add(&record, variable->gaps, MOST_ASSEMBLED);
    put_number(&record, variable->static_address);
    add_record(schema, SCHEMA_VARIABLE, &record);
    place = ARENA_NEW(&schema->arena, struct last_place);
    place->number = schema->variable_count++;
    map_put(&schema->variables, variable->index, place);
    return place;
}

static void note_path(struct schema_writer *schema, const char *path)
{
    void **slot = text_map_slot(&schema->paths, path, strlen(path));
    if (!*slot && schema->new_path)
        schema->new_path(schema->context, path);
    *slot = schema;
}

struct defined_site *schema_define_site(struct schema_writer *schema, const struct log_site *site)
{
    struct defined_site *defined =
        arena_zeroed(&schema->arena, 1, sizeof(*defined) + site->variable_count * sizeof(void *));
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, site->kind);
    put_number(&record, define_text(schema, site->path));
    put_number(&record, site->line);
    put_number(&record, define_text(schema, site->function));
    put_number(&record, site->variable_count);
    for (uint32_t i = 0, previous = 0; i < site->variable_count; i++) {
        defined->places[i] = define_variable(schema, site->variables[i]);
        put_difference(&record, defined->places[i]->number, previous);
        previous = defined->places[i]->number;
    }
    put_number(&record, site->instruction_count);
    for (size_t i = 0; i < site->instruction_count; i++)
        put_number(&record, define_text(schema, site->instructions[i]));
    add_record(schema, SCHEMA_SITE, &record);
    if (site->path && site->kind != VISIT_NONE)
        note_path(schema, site->path);
    defined->number = schema->site_count++;
    defined->kind = site->kind;
    return *vector_at(&schema->sites, site->index) = defined;
}

uint32_t schema_line(struct schema_writer *schema, uint32_t mark)
{
    const struct log_source *source = &schema->source;
    const struct log_site *site = mark ? source->ending_site(source->context, mark - 1) : NULL;
    return site ? schema_site(schema, site)->number + 1 : 0;
}

uint32_t schema_origin(struct schema_writer *schema, const struct region_answer *answer)
{
    const struct log_source *source = &schema->source;
    uint32_t index = answer->origin - 1;
    if (!answer->origin)
        return 0;
    if (region_is_gone(answer->kind))
        return schema_line(schema, answer->origin);
    if (index < schema->type_numbers.count && schema->type_numbers.items[index])
        return schema->type_numbers.items[index];
    struct shape *shape = shapes_at(source->shapes, index);
    return shape ? define_type(schema, shape) + 1 : 0;
}

static void add_derived(struct schema_writer *schema, const struct derived_answer *answer)
{
    struct shape *declared = shapes_at(schema->source.shapes, answer->declared);
    struct shape *actual = shapes_at(schema->source.shapes, answer->actual);
    void **known = text_map_slot(&schema->derived, answer, sizeof(*answer));
    if (*known || !declared || !actual)
        return;
    *known = schema;
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, define_type(schema, declared));
    put_number(&record, answer->vtable);
    put_number(&record, define_type(schema, actual));
    add_record(schema, SCHEMA_DERIVED, &record);
}

void schema_add_code(struct schema_writer *schema, uint64_t address, uint64_t step)
{
    if (map_get(&schema->code, address))
        return;
    if (schema->code.count == MOST_CODE_ADDRESSES)
        map_free(&schema->code);
    map_put(&schema->code, address, schema);
    const char *name = schema->source.function_name(schema->source.context, address);
    if (!name && !schema->has_forgotten_code)
        return;
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, address);
    put_number(&record, step);
    put_number(&record, define_text(schema, name));
    add_record(schema, SCHEMA_CODE, &record);
}

void schema_add_names(struct schema_writer *schema, const struct observation *seen, uint64_t step)
{
    vector_each(answer, &seen->derived)
        add_derived(schema, answer);
    vector_each(address, &seen->code)
        schema_add_code(schema, *address, step);
}

void schema_add_vtable(struct schema_writer *schema, uint64_t vtable, struct shape *type)
{
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, vtable);
    put_number(&record, define_type(schema, type));
    add_record(schema, SCHEMA_VTABLE, &record);
}

void schema_forget_code(struct schema_writer *schema, uint64_t step, bool is_exec)
{
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, step);
    put_number(&record, is_exec);
    add_record(schema, SCHEMA_UNLOAD, &record);
    schema->has_forgotten_code |= schema->code.count > 0;
    map_free(&schema->code);
}

void schema_add_thread(struct schema_writer *schema, uint32_t key, uint64_t first_step)
{
    const struct log_source *source = &schema->source;
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, first_step);
    put_number(&record, source->thread_id ? source->thread_id(source->context, key) : 0);
    add_record(schema, SCHEMA_THREAD, &record);
}

void schema_add_throw(struct schema_writer *schema, const struct thrown *thrown)
{
    AUTO_BUFFER struct buffer record = { 0 };
    put_number(&record, thrown->thread);
    put_number(&record, thrown->step);
    put_number(&record, thrown->frame_step);
    put_number(&record, define_text(schema, thrown->type));
    put_number(&record, define_text(schema, thrown->text));
    add_record(schema, SCHEMA_THROW, &record);
}

void schema_writer_free(struct schema_writer *schema)
{
    map_each(entry, &schema->variables)
        buffer_free(&((struct last_place *)entry->value)->bytes);
    buffer_free(&schema->out);
    arena_free(&schema->arena);
    text_map_free(&schema->texts);
    text_map_free(&schema->paths);
    text_map_free(&schema->derived);
    map_free(&schema->variables);
    map_free(&schema->code);
    vector_free(&schema->sites);
    vector_free(&schema->type_numbers);
    vector_free(&schema->untargeted);
}
