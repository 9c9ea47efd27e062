#include "tracer/plan/visible.h"

#include "tracer/plan/code.h"

struct place {
    const struct function_plan *function;
    uint64_t address;
    const struct line_row *row;
};

static bool scope_holds(const struct debug_scope *scope, uint64_t file_address)
{
    for (size_t i = 0; i < scope->range_count; i++)
        if (file_address >= scope->ranges[i].start && file_address < scope->ranges[i].end)
            return true;
    return false;
}

// The variable of a `for` is declared on the line of its test. The declaration has been passed
// inside any loop that starts behind the first code of that line.
static bool is_in_loop_behind(const struct place *place, const struct debug_scope *scope)
{
    const struct function_plan *function = place->function;
    const struct line_row *first = function->body->rows;
    while (first < place->row &&
           !(rows_share_line(first, place->row) && scope_holds(scope, first->address)))
        first++;
    uint64_t declared = first->address + function->module->bias;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        if (instruction_branches(at) && at->address >= place->address &&
            at->target <= place->address && at->target > declared)
            return true;
    }
    return false;
}

static bool is_declared(const struct place *place, const struct debug_scope *scope,
                        const struct debug_variable *variable)
{
    if (variable->is_parameter || !place->row || variable->path != place->row->path)
        return variable->is_parameter || place->row;
    if (variable->line != place->row->line)
        return variable->line < place->row->line;
    return is_in_loop_behind(place, scope);
}

static void add(visible_list *list, struct visible_variable added)
{
    vector_each(listed, list) {
        if (strcmp(listed->variable->name, added.variable->name) == 0) {
            *listed = added;
            return;
        }
    }
    vector_push(list, added);
}

static void add_scope(const struct place *place, const struct debug_scope *scope,
                      visible_list *list)
{
    // An inlined function's lines say nothing about how far its caller has got.
    if (scope->inlined_name)
        list->count = 0;
    bool is_outermost = scope == &place->function->body->scope;
    for (size_t i = 0; i < scope->variable_count; i++) {
        const struct debug_variable *variable = &scope->variables[i];
        if (is_declared(place, scope, variable))
            add(list,
                (struct visible_variable){ variable, is_outermost && variable->is_parameter });
    }
    for (size_t i = 0; i < scope->child_count; i++)
        if (scope_holds(&scope->children[i], place->address - place->function->module->bias))
            add_scope(place, &scope->children[i], list);
}

void visible_at(const struct function_plan *function, uint64_t address, visible_list *list)
{
    struct place place = { function, address, code_row_at(function, address) };
    list->count = 0;
    add_scope(&place, &function->body->scope, list);
}
