#include "tests/unit/log/toy_sites.h"

#include "base/alloc.h"
#include "values/shape/shapes.h"

enum { TABLES_SIZE = 64 << 10 };

static struct debug_type *target_of(struct debug_type *pointer)
{
    return pointer->element;
}

void toy_sites_init(struct toy_sites *sites, struct value_limits limits)
{
    *sites = (struct toy_sites){ .tables = { alloc_resize(NULL, TABLES_SIZE),
                                             .capacity = TABLES_SIZE } };
    shapes_init(&sites->shapes, limits, (struct type_source){ NULL, target_of }, &sites->tables);
}

void toy_sites_free(struct toy_sites *sites)
{
    shapes_free(&sites->shapes);
    free(sites->tables.bytes);
    text_map_free(&sites->known);
    vector_free(&sites->sites);
}

const struct variable_spec *toy_spec(struct toy_sites *sites, const struct toy_frame *frame,
                                     const char *name, struct debug_type *type, bool is_argument)
{
    AUTO_BUFFER struct buffer key = { 0 };
    buffer_format(&key, "%s: %s %s", frame->function, type->name, name);
    void **slot = text_map_slot(&sites->known, key.bytes, key.size);
    if (!*slot) {
        struct variable_spec spec = { sites->variable_count++, name,
                                      shapes_add(&sites->shapes, type),
                                      .is_argument = is_argument };
        *slot = arena_copy(&sites->shapes.arena, &spec, sizeof(spec));
    }
    return *slot;
}

const struct log_site *toy_site(struct toy_sites *sites, enum visit_kind kind,
                                const struct toy_frame *frame)
{
    struct arena *arena = &sites->shapes.arena;
    struct log_site site = { (uint32_t)sites->sites.count, .kind = kind };
    const struct variable_spec *specs[TOY_VARIABLES] = { 0 };
    if (kind != VISIT_RETURN) {
        site.path = TOY_PATH;
        site.line = frame->line;
        site.function = kind == VISIT_STEP ? NULL : frame->function;
        site.variable_count = kind == VISIT_NONE ? 0 : frame->variable_count;
    }
    AUTO_BUFFER struct buffer key = { 0 };
    buffer_format(&key, "%d %s %u", kind, frame->function, site.line);
    for (uint32_t i = 0; i < site.variable_count; i++)
        buffer_format(&key, " %u", (specs[i] = frame->variables[i].spec)->index);
    void **slot = text_map_slot(&sites->known, key.bytes, key.size);
    if (!*slot) {
        site.variables = arena_copy(arena, specs, sizeof(specs));
        *slot = arena_copy(arena, &site, sizeof(site));
        vector_push(&sites->sites, *slot);
    }
    return *slot;
}
