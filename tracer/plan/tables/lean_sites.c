#include "tracer/plan/tables/lean_sites.h"

#include "base/alloc.h"
#include "tracer/probe/record.h"
#include "values/shape/layout.h"

#include <string.h>

enum { MOST_SEARCHED_POINTERS = 256, LONGEST_QUICK_RECORD = 2048 };

static bool is_file(const struct shape *shape)
{
    return strcmp(shape->type->plain->name, "struct _IO_FILE") == 0 ||
           strcmp(shape->type->plain->name, "_IO_FILE") == 0;
}

// The C library changes a FILE without a hook, so a variable that points to one needs a walk. A
// FILE that is more than `depth` pointers away is shown as it was last seen.
static bool reaches_file(struct shapes *shapes, struct shape *shape, unsigned depth, unsigned *left)
{
    const struct layout *layout = shape_static_part(shape)->plain->layout;
    for (uint32_t i = 0; layout && depth && i < layout->table.pointer_count && *left; i++) {
        struct shape *pointer = layout->pointer_shapes[i];
        --*left;
        if (pointer->type->kind != DEBUG_POINTER)
            continue;
        struct shape *target = shape_target(shapes, pointer);
        if (is_file(target) || reaches_file(shapes, target, depth - 1, left))
            return true;
    }
    return false;
}

void lean_variable_write(struct shapes *shapes, struct shape *shape, struct table_variable *table)
{
    const struct layout *layout = shape_static_part(shape)->plain->layout;
    table->is_pointer = shape->type->kind == DEBUG_POINTER && layout &&
                        layout->table.pointer_count && layout->table.size >= sizeof(uint64_t);
    table->reaches_file = reaches_file(shapes, shape, 1, &(unsigned){ MOST_SEARCHED_POINTERS });
}

static bool is_fixed(const struct table_site *site, const struct table_variable *variable)
{
    if (variable->kind == VARIABLE_ABSENT)
        return true;
    return (variable->kind == VARIABLE_FLAT || variable->kind == VARIABLE_OFFSET) &&
           !variable->reaches_file &&
           (variable->base == TABLE_ZERO || variable->base == TABLE_CFA ||
            (!site->cfa_program && variable->base == site->cfa_base));
}

static void find_quick_ways(const struct plan *plan, const struct site *site,
                            struct table_site *table)
{
    uint64_t size = sizeof(struct record_header);
    bool is_lean = true, is_near = true;
    for (uint32_t i = 0; i < site->variable_count; i++) {
        const struct table_variable *variable = table_get(&plan->tables, site->variables[i]->table);
        bool is_at_hand = variable->kind == VARIABLE_ABSENT || variable->kind == VARIABLE_VALUE;
        is_lean &= is_at_hand || (variable->is_value && !variable->reaches_file);
        is_near &= is_at_hand || variable->kind == VARIABLE_FLAT;
        size += sizeof(struct record_variable) + RECORD_PADDED(variable->flat_size);
    }
    if (plan->tables.is_full || table->cfa_program || table->entry || table->array_count ||
        table->stale_count || table->flags & TABLE_IN_ENTRY)
        return;
    bool is_short = size <= LONGEST_QUICK_RECORD;
    table->is_quick_if_lean = table->is_fixed || (is_lean && is_short);
    table->is_quick_if_near = is_near && is_short;
    table->quick_size = (uint16_t)MIN(size, LONGEST_QUICK_RECORD);
}

void lean_site_write(struct plan *plan, const struct site *site, struct table_site *table)
{
    VECTOR(struct table_pointer_slot) slots = { 0 };
    table->is_fixed =
        plan->options.watches_writes && site->variable_count < UINT16_MAX && !site->stale_count;
    for (uint32_t i = 0; table->is_fixed && i < site->variable_count; i++) {
        const struct table_variable *variable = table_get(&plan->tables, site->variables[i]->table);
        table->is_fixed = site->variables[i]->table && is_fixed(table, variable);
        if (variable->is_pointer)
            vector_push(&slots, (struct table_pointer_slot){ variable->offset, variable->base });
    }
    if (table->is_fixed && slots.count) {
        size_t size = slots.count * sizeof(*slots.items);
        void **known = text_map_slot(&plan->pointer_lists, slots.items, size);
        if (!*known)
            *known = (void *)(uintptr_t)table_add(&plan->tables, slots.items, size);
        table->pointers = (table_ref)(uintptr_t)*known;
        table->pointer_count = table->pointers ? (uint16_t)slots.count : 0;
    }
    vector_free(&slots);
    find_quick_ways(plan, site, table);
}
