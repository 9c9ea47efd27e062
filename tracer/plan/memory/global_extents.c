#include "tracer/plan/memory/global_extents.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "values/shape/memory_types.h"

enum { MOST_GLOBALS = 1 << 18 };

table_ref module_global_extents(struct module_plan *module)
{
    if (module->global_extents)
        return module->global_extents;
    size_t count;
    const struct elf_symbol *objects = elf_file_objects(module->binary->elf, &count);
    if (!count || count > MOST_GLOBALS)
        return 0;
    size_t size = sizeof(struct table_globals) + count * sizeof(struct table_global);
    AUTO_FREE struct table_globals *table = alloc_zeroed(1, size);
    table->count = (uint32_t)count;
    table->start = objects->address + module->bias;
    for (size_t i = 0; i < count; i++) {
        table->items[i] =
            (struct table_global){ objects[i].address + module->bias,
                                   .size = (uint32_t)MIN(objects[i].size, UINT32_MAX) };
        table->end = MAX(table->end, table->items[i].start + table->items[i].size);
    }
    return module->global_extents = table_add_checked(&module->binary->plan->tables, table, size);
}

static uint32_t type_of_global(const struct module_plan *module, const struct table_global *global)
{
    struct plan *plan = module->binary->plan;
    uint64_t address = global->start - module->bias;
    const struct debug_static *found = debug_info_static_at(module->binary->debug, address, false);
    if (!found || found->address != address)
        return 0;
    struct debug_type *type = debug_info_static_variable(module->binary->debug, found)->type;
    if (type->size != global->size)
        return 0;
    return shape_memory_type(&plan->shapes, shapes_add(&plan->shapes, type)) |
           (type->is_const ? GLOBAL_IS_CONST : 0) |
           (flexible_member(type) ? 0 : GLOBAL_END_IS_CLEAR);
}

bool module_read_global_extent(const struct module_plan *module, table_ref ref)
{
    struct table_area *tables = &module->binary->plan->tables;
    struct table_globals *table = table_get(tables, module->global_extents);
    struct table_global *global = table_get(tables, ref);
    if (!module->global_extents || global < table->items || global >= table->items + table->count)
        return false;
    global->type = type_of_global(module, global) | GLOBAL_IS_READ;
    return true;
}

const struct table_global *module_global_at(struct module_plan *module, uint64_t address)
{
    table_ref ref = module_global_extents(module);
    struct table_globals *table = ref ? table_get(&module->binary->plan->tables, ref) : NULL;
    if (!table)
        return NULL;
    struct table_global *global = table->items + table_globals_search(table, address);
    if (address - global->start > global->size)
        return NULL;
    if (!(global->type & GLOBAL_IS_READ))
        global->type = type_of_global(module, global) | GLOBAL_IS_READ;
    return global;
}
