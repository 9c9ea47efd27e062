#include "tracer/plan/locations/entry_table.h"

table_ref entry_argument_list(const struct module_plan *module, uint64_t callee, uint64_t parameter)
{
    struct plan *plan = module->binary->plan;
    const uint64_t key[] = { (uintptr_t)module, callee, parameter };
    void **slot = text_map_slot(&plan->removed_arguments, (const char *)key, sizeof(key));
    if (!*slot) {
        const struct table_argument first = { 0 };
        *slot = (void *)(uintptr_t)table_add(&plan->tables, &first, sizeof(first));
    }
    return (table_ref)(uintptr_t)*slot;
}

unsigned entry_argument_index(const struct table_entry *entry, table_ref list)
{
    unsigned index = 0;
    while (index < entry->count && entry->arguments[index] != list)
        index++;
    return index;
}

bool entry_is_looped_to(const struct function_plan *function)
{
    for (size_t i = 0; i < function->instruction_count; i++)
        if (instruction_branches(&function->instructions[i]) &&
            function->instructions[i].target == function->entry)
            return true;
    return false;
}
