#include "tracer/plan/tables/removed_arguments.h"

#include "tracer/plan/code/code.h"
#include "tracer/plan/frame/tail_calls.h"
#include "tracer/plan/locations/entry_table.h"
#include "tracer/plan/locations/locate.h"

// Tail calls can lead back to the function, with other arguments but the same return address.
table_ref removed_arguments_list(const struct function_plan *callee, uint64_t parameter)
{
    for (size_t i = 0; i < callee->instruction_count; i++) {
        const struct instruction *at = &callee->instructions[i];
        if (tail_call_is_possible(callee, at) ||
            (instruction_branches(at) && at->target == callee->entry))
            return 0;
    }
    return entry_argument_list(callee->module, callee->entry, parameter);
}

// Empties the locator. Returns 0 if it has failed.
static table_ref take_program(struct locator *locator, struct table_area *tables)
{
    table_ref program =
        locator->failed || locator->needs_vectors ? 0 : locator_store(locator, tables);
    locator->operations.count = 0;
    return program;
}

static void add_call(const struct function_plan *caller, const struct removed_argument *argument)
{
    struct table_area *tables = &caller->module->binary->plan->tables;
    struct table_argument added = { .return_address =
                                        argument->return_address + caller->module->bias };
    const struct instruction *call =
        code_instruction_at(caller, added.return_address - DIRECT_CALL_LENGTH);
    if (!call || call->flow != FLOW_CALL || call->length != DIRECT_CALL_LENGTH)
        return;
    struct locator locator = { .function = caller,
                               .address = call->address,
                               .view = AFTER_ALL_VIEWS };
    locator_add_cfa(&locator);
    added.cfa_program = take_program(&locator, tables);
    locator_add_expression(&locator, argument->value.locations->parts->expression);
    locator_emit(&locator, CODE_LIES_AT, 0);
    added.program = take_program(&locator, tables);
    locator_free(&locator);

    table_ref list = entry_argument_list(caller->module, call->target, argument->parameter);
    if (!list || !added.cfa_program || !added.program)
        return;
    struct table_argument *first = table_get(tables, list);
    added.next = first->next;
    table_ref stored = table_add(tables, &added, sizeof(added));
    if (stored) // other threads may be reading the list
        __atomic_store_n(&first->next, stored, __ATOMIC_RELEASE);
}

static void add_scope(const struct function_plan *caller, const struct debug_scope *scope)
{
    for (size_t i = 0; i < scope->removed_argument_count; i++)
        add_call(caller, &scope->removed_arguments[i]);
    for (size_t i = 0; i < scope->child_count; i++)
        add_scope(caller, &scope->children[i]);
}

void removed_arguments_add_caller(const struct function_plan *caller)
{
    add_scope(caller, &caller->body->scope);
}
