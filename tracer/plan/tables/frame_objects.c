#include "tracer/plan/tables/frame_objects.h"

#include "dwarf/data/child_index.h"
#include "tracer/plan/frame/frame_use.h"
#include "tracer/plan/locations/locate.h"
#include "values/shape/layout.h"
#include "values/shape/memory_types.h"

static void add_object(struct frame_object_lists *lists, const struct locator *locator,
                       const struct debug_variable *variable)
{
    const struct function_plan *function = locator->function;
    struct plan *plan = function->module->binary->plan;
    uint8_t base;
    int64_t offset;
    if (locator->failed || !locator_is_offset(locator, &base, &offset) ||
        offset != (int32_t)offset ||
        (base != TABLE_CFA && base != FRAME_POINTER && base != STACK_POINTER) ||
        variable->type->size > UINT32_MAX || lists->objects.count == UINT16_MAX)
        return;
    size_t index = lists->objects.count;
    struct table_object *object = vector_at(&lists->objects, index); // zeroes the padding too
    object->offset = (int32_t)offset;
    object->size = (uint32_t)variable->type->size;
    object->type = shape_memory_type(&plan->shapes, shapes_add(&plan->shapes, variable->type));
    object->base = base;
    object->end_is_clear = !frame_may_point_behind(function, variable);
}

// A VLA is listed only behind its declaration, as its address and length are garbage before that.
static void add_array(struct frame_object_lists *lists, struct locator *locator,
                      const struct site *site, const struct debug_variable *variable)
{
    struct plan *plan = site->function->module->binary->plan;
    struct shape *shape = shapes_add(&plan->shapes, variable->type);
    if (site->function->body->is_optimised || variable->path != site->path ||
        variable->line >= site->line)
        return;
    for (; shape_is_dynamic(shape); shape = shape->element)
        locator_add_dimension(locator, shape->type);
    if (locator->failed)
        return;
    uintptr_t ref = (uintptr_t)map_get(&lists->planned_arrays, (uintptr_t)variable);
    if (!ref || variable->locations.count > 1) {
        struct table_variable table = { .layout = shape_layout(&plan->shapes, shape, 0)->ref,
                                        .program = locator_store(locator, &plan->tables) };
        ref = table_add(&plan->tables, &table, sizeof(table));
    }
    if (ref) {
        map_put(&lists->planned_arrays, (uintptr_t)variable, (void *)ref);
        vector_push(&lists->arrays, (table_ref)ref);
    }
}

static void add_scope(struct frame_object_lists *lists, const struct site *site,
                      const struct debug_scope *scope)
{
    for (size_t i = 0; i < scope->variable_count; i++) {
        const struct debug_variable *variable = &scope->variables[i];
        bool is_vla = variable->type->kind == DEBUG_ARRAY && !variable->type->size;
        if (!is_vla && !(variable->type->size && frame_may_point_to(site->function, variable)))
            continue;
        struct locator locator = { site->function, site->address, .view = site->view };
        locator_add_variable(&locator, &variable->locations, variable->type->size);
        if (is_vla)
            add_array(lists, &locator, site, variable);
        else
            add_object(lists, &locator, variable);
        locator_free(&locator);
    }
    uint64_t address = site->address - site->function->module->bias;
    struct child_span near = debug_scope_children_near(scope, address);
    for (size_t i = near.first; i < near.end; i++)
        if (debug_scope_holds(&scope->children[i], address))
            add_scope(lists, site, &scope->children[i]);
}

static table_ref store_list(struct table_area *tables, const void *items, size_t size,
                            table_ref previous, size_t previous_size)
{
    if (!size)
        return 0;
    return size == previous_size && memcmp(table_get(tables, previous), items, size) == 0
               ? previous
               : table_add(tables, items, size);
}

static uint8_t flags_of(const struct function_plan *function)
{
    return (frame_is_private(function) ? TABLE_IS_PRIVATE : 0) |
           (frame_may_point_to_unnamed(function) ? TABLE_HAS_UNNAMED : 0) |
           (function->has_call ? 0 : TABLE_IS_LEAF) | (function->is_entry ? TABLE_IN_ENTRY : 0) |
           (function->module->binary->plan->options.calls_only ? 0 : TABLE_HAS_LINE);
}

void frame_objects_write(struct frame_object_lists *lists, const struct site *site,
                         struct table_site *table)
{
    const struct function_plan *function = site->function;
    struct table_area *tables = &function->module->binary->plan->tables;
    const struct table_site *previous = &lists->previous;
    if (lists->function != function)
        lists->flags = flags_of(lists->function = function);
    table->flags |= lists->flags | (site->flags & SITE_RETURNS ? TABLE_RETURNS : 0);
    table->function = (uint32_t)(function - function->module->functions);
    if (table->flags & (TABLE_RETURNS | TABLE_IS_PRIVATE) ||
        (site->address == function->entry && !function->body->is_optimised))
        return;
    lists->objects.count = lists->arrays.count = 0;
    add_scope(lists, site, &function->body->scope);
    table->objects =
        store_list(tables, lists->objects.items, lists->objects.count * sizeof(struct table_object),
                   previous->objects, previous->object_count * sizeof(struct table_object));
    table->arrays = store_list(tables, lists->arrays.items, lists->arrays.count * sizeof(table_ref),
                               previous->arrays, previous->array_count * sizeof(table_ref));
    table->object_count = (uint16_t)lists->objects.count;
    table->array_count = (uint16_t)lists->arrays.count;
    lists->previous = *table;
}

void frame_objects_free(struct frame_object_lists *lists)
{
    vector_free(&lists->objects);
    vector_free(&lists->arrays);
    map_free(&lists->planned_arrays);
}
