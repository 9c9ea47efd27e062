#include "tracer/plan/tables/entry_values.h"

#include "tracer/plan/code/code.h"
#include "tracer/plan/locations/entry_table.h"
#include "tracer/plan/tables/removed_arguments.h"

#include <string.h>

static void add_argument(struct table_entry *entry, table_ref list)
{
    if (!list || entry_argument_index(entry, list) < entry->count)
        return;
    entry->arguments[entry->count] = list;
    entry->registers[entry->count++] = TABLE_NO_REGISTER;
}

static void add_expression(struct table_entry *entry, const struct function_plan *function,
                           struct expression expression)
{
    for (size_t i = 0; i < expression.count && entry->count < TABLE_ENTRY_VALUES; i++) {
        uint64_t number = expression.operations[i].operand;
        if (expression.operations[i].kind == OPERATION_PASSED)
            add_argument(entry, removed_arguments_list(function, number));
        else if (expression.operations[i].kind == OPERATION_ENTRY_VALUE &&
                 (number < GENERAL_REGISTERS ||
                  number - FIRST_VECTOR_REGISTER < VECTOR_REGISTERS) &&
                 !memchr(entry->registers, (int)number, entry->count))
            entry->registers[entry->count++] = (uint8_t)number;
    }
}

static void add_scope(struct table_entry *entry, const struct function_plan *function,
                      const struct debug_scope *scope)
{
    for (size_t i = 0; i < scope->variable_count; i++) {
        const struct location_list *list = &scope->variables[i].locations;
        for (size_t k = 0; k < list->count; k++)
            for (size_t part = 0; part < list->locations[k].part_count; part++)
                add_expression(entry, function, list->locations[k].parts[part].expression);
    }
    for (size_t i = 0; i < scope->removed_argument_count; i++)
        add_expression(entry, function,
                       scope->removed_arguments[i].value.locations->parts->expression);
    for (size_t i = 0; i < scope->child_count; i++)
        add_scope(entry, function, &scope->children[i]);
}

// If each call ends at one of the function's own returns, a visit of the entry while its note is
// still there is a turn of a loop, and no new call.
static bool always_returns(const struct function_plan *function)
{
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (instruction_is_call(at) || at->flow == FLOW_JUMP_INDIRECT ||
            (instruction_branches(at) && !code_instruction_at(function, at->target)))
            return false;
    }
    return true;
}

static void plan_entry(struct locator *locator, struct function_plan *function)
{
    struct table_entry entry = { .may_loop = entry_is_looped_to(function) };
    add_scope(&entry, function, &function->body->scope);
    if (!entry.count || (entry.may_loop && !always_returns(function)))
        return;
    function->entry_table =
        table_add(&function->module->binary->plan->tables, &entry, sizeof(entry));
    for (unsigned i = 0; i < entry.count; i++)
        locator->needs_vectors |=
            entry.registers[i] >= FIRST_VECTOR_REGISTER && !entry.arguments[i];
}

void entry_values_add_site(struct locator *locator, const struct site *site,
                           struct table_site *table)
{
    const struct function_plan *function = site->function;
    if (!function->body->is_optimised || function->state == FUNCTION_RECORDED)
        return; // a site that is added later is never visited
    if (site->address == function->entry && !function->entry_table &&
        !(site->flags & SITE_RETURNS)) {
        plan_entry(locator, (struct function_plan *)function);
        table->entry = function->entry_table;
        removed_arguments_add_caller(function);
    } else if (site->flags & SITE_RETURNS) {
        const struct instruction *at = code_instruction_at(function, site->address);
        table->entry = at && at->flow == FLOW_RETURN ? function->entry_table : 0;
    }
}
