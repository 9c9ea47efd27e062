#include "run/schema.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "log/format.h"
#include "values/walk/walk.h"

struct code_name {
    uint64_t step; // from which on it holds
    const char *name;
    const struct code_name *earlier;
};

void schema_init(struct schema *schema, struct catalog *catalog)
{
    *schema = (struct schema){ .catalog = catalog };
    schema->types = (struct stored_types){ &schema->arena, .texts = &schema->texts };
}

static void take_new_text(struct schema *schema, struct cursor *record)
{
    size_t size = cursor_left(record);
    char *text = arena_zeroed(&schema->arena, size + 1, 1);
    if (size)
        memcpy(text, take_bytes(record, size), size);
    vector_push(&schema->texts, text);
}

static uint32_t slot_of(struct schema *schema, const struct stored_variable *variable)
{
    const struct variable_spec *spec = &variable->spec;
    uintptr_t key[] = { (uintptr_t)variable->name, (uintptr_t)variable->type, spec->indirections,
                        spec->dimension_count };
    void **slot = text_map_slot(&schema->slots, key, sizeof(key));
    if (!*slot)
        *slot = (void *)(uintptr_t)++schema->slot_count;
    return (uint32_t)(uintptr_t)*slot - 1;
}

// It must have one for each array without a length that it is, or points to; a pointer may lack
// all.
static bool has_right_dimensions(const struct debug_type *type, unsigned count)
{
    unsigned dynamic = 0, nested = 0;
    for (type = type->kind == DEBUG_POINTER ? type->element : type; type->kind == DEBUG_ARRAY;
         type = type->element) {
        nested++;
        dynamic = type->length != LENGTH_FIXED ? nested : dynamic;
    }
    return !count || count == dynamic;
}

static bool variable_makes_sense(const struct stored_variable *variable)
{
    const struct debug_type *type = variable->type;
    for (unsigned i = 0; i < variable->spec.indirections; i++, type = type->element)
        if (type->kind != DEBUG_POINTER)
            return false;
    return has_right_dimensions(type, variable->spec.dimension_count);
}

static void take_variable(struct schema *schema, struct cursor *record)
{
    struct stored_variable *variable = ARENA_NEW(&schema->arena, struct stored_variable);
    struct variable_spec *spec = &variable->spec;
    spec->index = (uint32_t)schema->variables.count;
    spec->name = take_text(record, &schema->texts, true);
    variable->name = catalog_name(schema->catalog, spec->name);
    variable->type = take_type(&schema->types, record);
    uint64_t flags = take_number(record);
    spec->is_argument = flags & VARIABLE_IS_ARGUMENT;
    spec->may_be_optimised_out = flags & VARIABLE_MAY_BE_OPTIMISED_OUT;
    spec->dimension_count = (uint8_t)take_up_to(record, MOST_DIMENSIONS);
    spec->indirections = (uint8_t)take_up_to(record, MOST_INDIRECTIONS);
    const uint8_t *gaps = flags & VARIABLE_HAS_GAPS ? take_bytes(record, MOST_ASSEMBLED) : NULL;
    spec->gaps = gaps ? arena_copy(&schema->arena, gaps, MOST_ASSEMBLED) : NULL;
    spec->static_address = take_number(record);
    variable->unloads = (uint32_t)schema->unloads.count;
    variable->slot = slot_of(schema, variable);
    vector_push(&schema->variables, variable);
}

static void take_site_lists(struct schema *schema, struct cursor *record, struct stored_site *site)
{
    site->variable_count = (uint32_t)take_count(record);
    const struct stored_variable **variables =
        arena_zeroed(&schema->arena, site->variable_count, sizeof(void *));
    site->variables = variables;
    uint64_t number = 0;
    for (uint32_t i = 0; i < site->variable_count && !record->has_failed; i++) {
        number = take_difference(record, number);
        if (number < schema->variables.count)
            variables[i] = schema->variables.items[number];
        else
            cursor_fail(record);
    }
    site->instruction_count = take_count(record);
    const char **texts = arena_zeroed(&schema->arena, site->instruction_count, sizeof(*texts));
    site->instructions = texts;
    for (size_t i = 0; i < site->instruction_count; i++)
        texts[i] = arena_string(&schema->catalog->arena, take_text(record, &schema->texts, true));
}

static void take_site(struct schema *schema, struct cursor *record)
{
    struct stored_site *site = ARENA_NEW(&schema->arena, struct stored_site);
    site->number = (uint32_t)schema->sites.count;
    site->kind = (enum visit_kind)take_up_to(record, VISIT_NONE);
    const char *path = take_text(record, &schema->texts, site->kind != VISIT_RETURN);
    site->line = (uint32_t)take_up_to(record, UINT32_MAX);
    site->function_name = take_text(record, &schema->texts, site->kind == VISIT_CALL);
    take_site_lists(schema, record, site);
    if (path) {
        AUTO_FREE char *plain = path_resolve("/", path);
        site->file = catalog_file(schema->catalog, plain);
    }
    if (site->kind == VISIT_CALL)
        site->function =
            catalog_function(schema->catalog, site->function_name, site->file, site->line);
    vector_push(&schema->sites, site);
}

static void **derived_slot(struct schema *schema, const struct debug_type *declared,
                           uint64_t vtable)
{
    uint64_t key[] = { (uintptr_t)declared, vtable };
    return text_map_slot(&schema->derived, key, sizeof(key));
}

// Memory that is not constructed yet may hold the vtable of whatever lay there before. Each source
// file has its own copy of a class, so they are known by their names.
static bool derives_from(const struct debug_type *type, const struct debug_type *base,
                         unsigned *tries)
{
    for (size_t i = 0; *tries && i < type->member_count; i++)
        if (type->members[i].is_base && --*tries &&
            derives_from(type->members[i].type, base, tries))
            return true;
    return strcmp(type->plain->name, base->plain->name) == 0;
}

struct debug_type *schema_derived(struct schema *schema, struct debug_type *declared,
                                  uint64_t vtable)
{
    enum { MOST_BASES = 1000 };
    void *known = map_get(&schema->vtables, vtable);
    struct debug_type *seen = known ? *derived_slot(schema, declared, vtable) : NULL;
    if (seen || !known || known == schema)
        return seen;
    struct debug_type *type = known;
    if (strcmp(type->plain->name, declared->plain->name) == 0)
        return declared;
    return (type->is_rust ? declared->is_rust
                          : derives_from(type, declared, &(unsigned){ MOST_BASES }))
               ? type
               : NULL;
}

static void take_derived(struct schema *schema, struct cursor *record)
{
    const struct debug_type *declared = take_type(&schema->types, record);
    uint64_t vtable = take_number(record);
    *derived_slot(schema, declared, vtable) = take_type(&schema->types, record);
    if (!map_get(&schema->vtables, vtable))
        map_put(&schema->vtables, vtable, schema);
}

static void take_vtable(struct schema *schema, struct cursor *record)
{
    uint64_t vtable = take_number(record);
    struct debug_type *type = take_type(&schema->types, record);
    if (type)
        map_put(&schema->vtables, vtable, type);
}

static void take_code(struct schema *schema, struct cursor *record)
{
    uint64_t address = take_number(record);
    struct code_name *code = ARENA_NEW(&schema->arena, struct code_name);
    code->step = take_number(record);
    const char *name = take_text(record, &schema->texts, false);
    code->name = name ? catalog_name(schema->catalog, name)->text : NULL;
    code->earlier = map_get(&schema->code, address);
    if (!code->earlier || code->earlier->name != code->name)
        map_put(&schema->code, address, code);
}

const char *schema_function_name(const struct schema *schema, uint64_t address, uint64_t step)
{
    const struct code_name *code = map_get(&schema->code, address);
    while (code && code->step > step)
        code = code->earlier;
    return code ? code->name : NULL;
}

static void take_thread(struct schema *schema, struct cursor *record)
{
    uint64_t step = take_number(record);
    if (schema->thread_starts.count && step <= *vector_last(&schema->thread_starts))
        cursor_fail(record);
    vector_push(&schema->thread_starts, step);
    vector_push(&schema->thread_ids, cursor_left(record) ? take_number(record) : 0);
}

static void take_throw(struct schema *schema, struct cursor *record)
{
    struct thrown thrown = { .thread = (uint32_t)take_up_to(record, UINT32_MAX) };
    thrown.step = take_number(record);
    thrown.frame_step = take_number(record);
    thrown.type = take_text(record, &schema->texts, false);
    thrown.text = take_text(record, &schema->texts, false);
    vector_push(&schema->throws, thrown);
}

static void take_unload(struct schema *schema, struct cursor *record)
{
    uint64_t step = take_number(record);
    vector_push(&schema->unloads, (struct unload){ step, take_number(record) });
}

bool schema_has_static(const struct schema *schema, const struct stored_variable *variable,
                       uint64_t step)
{
    bool is_programs = variable->spec.static_address < LIBRARIES_START;
    for (size_t i = 0; variable->spec.static_address && i < schema->unloads.count; i++) {
        const struct unload *unload = &schema->unloads.items[i];
        if ((i < variable->unloads) != (unload->step <= step) && (unload->is_exec || !is_programs))
            return false;
    }
    return variable->spec.static_address;
}

static void take_visited(struct schema *schema, struct cursor *record)
{
    size_t size = cursor_left(record);
    vector_push(&schema->visited, cursor_over(arena_copy(&schema->arena, record->at, size), size));
}

bool schema_take(struct schema *schema, struct cursor records)
{
    size_t first_variable = schema->variables.count;
    while (cursor_left(&records)) {
        uint64_t kind = take_number(&records);
        struct cursor record = take_part(&records);
        if (kind == SCHEMA_TEXT)
            take_new_text(schema, &record);
        else if (kind == SCHEMA_TYPE)
            types_take_type(&schema->types, &record);
        else if (kind == SCHEMA_ALIAS)
            types_take_alias(&schema->types, &record);
        else if (kind == SCHEMA_TARGET)
            types_take_target(&schema->types, &record);
        else if (kind == SCHEMA_VARIABLE)
            take_variable(schema, &record);
        else if (kind == SCHEMA_SITE)
            take_site(schema, &record);
        else if (kind == SCHEMA_DERIVED)
            take_derived(schema, &record);
        else if (kind == SCHEMA_VTABLE)
            take_vtable(schema, &record);
        else if (kind == SCHEMA_UNLOAD)
            take_unload(schema, &record);
        else if (kind == SCHEMA_VISITED)
            take_visited(schema, &record);
        else if (kind == SCHEMA_CODE)
            take_code(schema, &record);
        else if (kind == SCHEMA_THREAD)
            take_thread(schema, &record);
        else if (kind == SCHEMA_THROW)
            take_throw(schema, &record);
        if (record.has_failed)
            return false;
    }
    // Only now do all pointers have their targets.
    for (size_t i = first_variable; i < schema->variables.count; i++)
        schema->variables.items[i]->is_readable = variable_makes_sense(schema->variables.items[i]);
    return !records.has_failed;
}

void schema_free(struct schema *schema)
{
    arena_free(&schema->arena);
    vector_free(&schema->texts);
    types_free(&schema->types);
    vector_free(&schema->variables);
    vector_free(&schema->sites);
    vector_free(&schema->unloads);
    vector_free(&schema->visited);
    vector_free(&schema->thread_starts);
    vector_free(&schema->thread_ids);
    vector_free(&schema->throws);
    text_map_free(&schema->slots);
    text_map_free(&schema->derived);
    map_free(&schema->vtables);
    map_free(&schema->code);
}
