#include "tracer/plan/tables/stale_bytes.h"

#include "dwarf/types/debug_type.h"
#include "tracer/plan/tables/late_stores.h"

void stale_bytes_add_variable(struct stale_lists *lists, const struct locator *locator,
                              struct debug_type *type)
{
    const struct function_plan *function = locator->function;
    uint8_t base;
    int64_t start;
    if (locator->failed || !function->body->is_optimised)
        return;
    bool lies_there = locator_is_offset(locator, &base, &start);
    if (!lies_there && (type->kind != DEBUG_POINTER || !locator_is_value(locator, &base, &start)))
        return;
    if (!frame_rebase(function, locator->address, base, &start) || start != (int32_t)start)
        return;
    uint64_t size = lies_there ? type->size : debug_type_target(type)->size;
    if (size <= INT32_MAX)
        frame_stores_find_gaps(&lists->frame, function,
                               (struct frame_span){ start, start + (int64_t)size }, lies_there,
                               &lists->gaps);
}

// The locator has the address on its stack.
static void add_range(struct stale_lists *lists, struct locator *locator, struct stale_range range)
{
    struct table_area *tables = &locator->function->module->binary->plan->tables;
    locator_emit(locator, CODE_LIES_AT, 0);
    void **program = text_map_slot(&lists->stored_programs, locator->operations.items,
                                   locator->operations.count * sizeof(struct table_operation));
    if (!*program && !locator->failed)
        *program = (void *)(uintptr_t)locator_store(locator, tables);
    if (*program && !locator->failed && lists->ranges.count < MOST_STALE_RANGES) {
        vector_push(&lists->programs, (table_ref)(uintptr_t)*program);
        vector_push(&lists->ranges, range);
    }
    locator->operations.count = 0;
    locator->failed = false;
}

static void add_pending(struct stale_lists *lists, struct locator *locator,
                        const struct pending_store *store)
{
    const struct address_formula *place = store->place;
    for (const struct table_operation *each = place->operations;
         each < place->operations + place->count; each++) {
        if (each->code == CODE_REGISTER && each->operand < GENERAL_REGISTERS)
            locator_push_register(locator, each->operand, false);
        else
            locator_emit(locator, (enum table_code)each->code, each->operand);
    }
    add_range(lists, locator, (struct stale_range){ store->size, store->outlasts_calls });
}

void stale_bytes_write(struct stale_lists *lists, struct site *site, bool is_caller,
                       struct table_site *table)
{
    const struct function_plan *function = site->function;
    struct plan *plan = function->module->binary->plan;
    struct locator locator = { function, site->address, site->view, .is_caller = is_caller };
    uint64_t next = site->address + is_caller; // a caller's site lies inside its call
    for (const struct pending_store *store = pending_stores_from(function, next);
         store && store < function->pending + function->pending_count && store->address == next;
         store++)
        if (site->view >= store->first_view)
            add_pending(lists, &locator, store);
    vector_each(gap, &lists->gaps) {
        locator_emit(&locator, CODE_REGISTER, TABLE_CFA);
        locator_emit(&locator, CODE_CONSTANT, (uint64_t)gap->start);
        locator_emit(&locator, CODE_ADD, 0);
        add_range(lists, &locator, (struct stale_range){ (uint32_t)(gap->end - gap->start), true });
    }
    locator_free(&locator);
    size_t count = lists->ranges.count;
    if (count && (table->stale =
                      table_add(&plan->tables, lists->programs.items, count * sizeof(table_ref)))) {
        site->stale = arena_copy(&plan->arena, lists->ranges.items, count * sizeof(*site->stale));
        site->stale_count = table->stale_count = (uint16_t)count;
    }
    lists->gaps.count = lists->programs.count = lists->ranges.count = 0;
}

void stale_bytes_free(struct stale_lists *lists)
{
    frame_stores_free(&lists->frame);
    vector_free(&lists->gaps);
    vector_free(&lists->programs);
    vector_free(&lists->ranges);
    text_map_free(&lists->stored_programs);
}
