#include "tracer/plan/variables/visible.h"

#include "base/alloc.h"
#include "dwarf/data/child_index.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/globals/error_number.h"
#include "tracer/plan/globals/globals.h"
#include "tracer/plan/variables/parameter_homes.h"

struct source_position {
    const struct function_plan *function;
    uint64_t address;
    uint32_t view;
    const struct line_row *row;          // its line, as the frame sees it
    const struct debug_scope *outermost; // of the frame
};

// The variable of a `for` is declared on the line of its test. The declaration has been passed
// inside any loop that starts behind the first code of that line.
static bool is_in_loop_behind(const struct source_position *place, const struct debug_scope *scope)
{
    const struct function_plan *function = place->function;
    const struct line_row *first = function->body->rows;
    for (size_t left = function->body->row_count; scope->range_count && left > 1; left -= left / 2)
        first += first[left / 2].address < scope->ranges->start ? left / 2 : 0;
    while (first + 1 < function->body->rows + function->body->row_count &&
           first->address + function->module->bias < place->address &&
           !(rows_share_line(first, place->row) && debug_scope_holds(scope, first->address)))
        first++;
    uint64_t declared = first->address + function->module->bias;
    const struct instruction *here = code_instruction_at(function, place->address);
    bool has_target = !here;
    for (size_t i = here ? (size_t)(here - function->instructions) + 1 : 0;
         !has_target && i-- > 0 && function->instructions[i].address > declared;)
        has_target = function->marks[i] & MARK_BACK_TARGET;
    for (const struct instruction *at = here ? here : function->instructions;
         has_target && at < function->instructions + function->instruction_count; at++)
        if (instruction_branches(at) && at->address >= place->address &&
            at->target <= place->address && at->target > declared)
            return true;
    return false;
}

// Whether the variable has a location list, by which the compiler says where it has a value.
static bool is_followed(const struct debug_variable *variable)
{
    return variable->locations.count != 1 || variable->locations.locations->end != UINT64_MAX;
}

static bool has_followed_value(const struct source_position *place,
                               const struct debug_variable *variable)
{
    return is_followed(variable) &&
           location_at_view(&variable->locations, place->address - place->function->module->bias,
                            place->view);
}

static bool is_declared(const struct source_position *place, const struct debug_scope *scope,
                        const struct debug_variable *variable)
{
    if (variable->is_parameter || variable->path != place->row->path)
        return true;
    if (variable->line != place->row->line)
        return variable->line < place->row->line;
    if (place->function->body->is_optimised)
        return has_followed_value(place, variable);
    return is_in_loop_behind(place, scope);
}

// Of a static; 0 for any other variable.
static uint64_t fixed_address(const struct debug_variable *variable)
{
    const struct location *location = variable->locations.locations;
    if (variable->locations.count != 1 || location->parts->kind != PART_MEMORY ||
        location->parts->expression.count != 1)
        return 0;
    const struct operation *only = location->parts->expression.operations;
    return only->kind == OPERATION_ADDRESS ? only->operand : 0;
}

// clang lists the statics of inner blocks with the function's own variables, so where such a block
// ends is not known. It does reach as far as the last line that uses the static.
static bool is_still_used(const struct source_position *place,
                          const struct debug_variable *variable)
{
    const struct function_plan *function = place->function;
    uint64_t start = fixed_address(variable) + function->module->bias;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        const struct line_row *row =
            at->target - start < variable->type->size ? code_row_at(function, at->address) : NULL;
        if (row && row->line >= place->row->line)
            return true;
    }
    return false;
}

// `added` is listed after `listed`, so in the same scope or an inner one.
static bool hides(const struct source_position *place, const struct debug_variable *added,
                  const struct debug_variable *listed)
{
    const struct debug_scope *outermost = place->outermost;
    const struct debug_variable *later = added->line >= listed->line ? added : listed;
    bool is_misplaced = later >= outermost->variables &&
                        later < outermost->variables + outermost->variable_count &&
                        fixed_address(later);
    return !is_misplaced || (later == added) == is_still_used(place, later);
}

static void add(const struct source_position *place, visible_list *list,
                struct visible_variable added)
{
    vector_each(listed, list) {
        if (strcmp(listed->variable->name, added.variable->name) == 0) {
            if (hides(place, added.variable, listed->variable))
                *listed = added;
            return;
        }
    }
    vector_push(list, added);
}

static void remove_named(visible_list *list, const char *name)
{
    size_t kept = 0;
    vector_each(listed, list)
        if (strcmp(listed->variable->name, name) != 0)
            list->items[kept++] = *listed;
    list->count = kept;
}

// rustc gives the iterator of a `for` a name. Unlike a `let`, it is in scope on its own line.
static bool is_rust_iterator(const struct source_position *place, const struct debug_scope *scope,
                             const struct debug_variable *variable)
{
    const struct function_body *body = place->function->body;
    if (!body->is_rust || variable->is_parameter || strcmp(variable->name, "iter") != 0)
        return false;
    for (size_t i = 0; i < scope->child_count; i++)
        if (scope->children[i].call && scope->children[i].call->call_line == variable->line)
            return true;
    for (const struct line_row *row = body->rows; row < body->rows + body->row_count; row++)
        if (row->line == variable->line && row->path == variable->path &&
            debug_scope_holds(scope, row->address))
            return true;
    return false;
}

enum standing {
    OUTSIDE,
    INSIDE,
    INSIDE_BY_LINE,    // but the code is elsewhere, and the block's part of the frame may be reused
    INSIDE_BY_ADDRESS, // but behind the last line that is known to be the block's
};

static enum standing standing_in(const struct source_position *place,
                                 const struct debug_scope *block)
{
    const struct function_body *body = place->function->body;
    uint64_t address = place->address - place->function->module->bias;
    if (!body->is_from_gcc || !body->is_optimised || !block->last_line)
        return debug_scope_holds(block, address) ? INSIDE : OUTSIDE;
    bool touches = debug_scope_touches(block, address);
    if (place->row->line <= block->last_line)
        return touches ? INSIDE : INSIDE_BY_LINE;
    return touches ? INSIDE_BY_ADDRESS : OUTSIDE;
}

// Code that gcc has merged gives a block the lines of later ones. But it cannot reach into a
// neighbour: it has ended if it begins above the line that this returns.
static uint32_t latest_block_line(const struct source_position *place,
                                  const struct debug_scope *scope)
{
    const struct function_body *body = place->function->body;
    return body->is_from_gcc && body->is_optimised
               ? debug_scope_latest_line(scope, place->row->path, place->row->line)
               : 0;
}

// In gcc's optimised code, a line can be in a block whose code lies elsewhere.
static struct child_span children_in_question(const struct source_position *place,
                                              const struct debug_scope *scope, uint32_t latest)
{
    const struct function_plan *function = place->function;
    struct child_span near =
        debug_scope_children_near(scope, place->address - function->module->bias);
    if (!function->body->is_from_gcc || !function->body->is_optimised)
        return near;
    return debug_scope_add_lines(scope, near, place->row->path, latest, place->row->line);
}

static void add_variable(const struct source_position *place, enum standing standing,
                         struct visible_variable added, visible_list *list)
{
    const struct debug_variable *variable = added.variable;
    size_t count = list->count;
    if (standing == INSIDE_BY_LINE && variable->path != place->row->path)
        return;
    if (standing == INSIDE || (standing == INSIDE_BY_LINE && is_followed(variable))) {
        add(place, list, added);
        return;
    }
    remove_named(list, variable->name); // it is not known which of the two the name means
    if (standing == INSIDE_BY_ADDRESS && list->count == count &&
        has_followed_value(place, variable))
        add(place, list, added);
}

static void add_scope(const struct source_position *place, const struct debug_scope *scope,
                      enum standing standing, visible_list *list)
{
    for (size_t i = 0; !place->function->body->is_optimised && i < scope->outer_name_count; i++)
        if (is_declared(place, scope, &scope->outer_names[i]))
            remove_named(list, scope->outer_names[i].name);
    for (size_t i = 0; i < scope->variable_count; i++) {
        const struct debug_variable *variable = &scope->variables[i];
        bool is_argument = scope == place->outermost && variable->is_parameter;
        if (!is_declared(place, scope, variable) || is_rust_iterator(place, scope, variable))
            continue;
        if (is_argument)
            variable = parameter_at(place->function, variable, place->address);
        add_variable(place, standing, (struct visible_variable){ variable, is_argument }, list);
    }
    uint32_t latest = latest_block_line(place, scope);
    struct child_span near = children_in_question(place, scope, latest);
    for (size_t i = near.first; i < near.end; i++) {
        const struct debug_scope *child = &scope->children[i];
        uint32_t line = debug_scope_first_line(child, place->row->path);
        bool has_ended = line && line < latest;
        enum standing inner = child->call || has_ended ? OUTSIDE : standing_in(place, child);
        if (inner != OUTSIDE)
            add_scope(place, child, inner, list);
    }
}

static const struct debug_variable *find_named(const visible_list *list, const char *name)
{
    vector_each(listed, list)
        if (strcmp(listed->variable->name, name) == 0)
            return listed->variable;
    return NULL;
}

// With link-time optimisation, one function holds the code, and uses the statics, of several files.
static const struct debug_variable *namesake_in_own_file(const struct site *site,
                                                         const struct debug_variable *variable)
{
    const struct used_globals *globals = globals_of(site->function);
    const char *own = site->inlined ? site->inlined->path : site->function->body->path;
    for (size_t i = 0; site->function->inlined && variable->path != own && i < globals->count;
         i++) {
        const struct debug_variable *other = &globals->items[i].variable;
        if (other->path == own && strcmp(other->name, variable->name) == 0)
            return other;
    }
    return NULL;
}

// clang does not list an `extern` declaration inside a block, and optimising blurs its bounds. In C
// there is no other way for a line to use a global that has the name of a local.
static bool is_declared_again(const struct site *site, const struct debug_variable *global)
{
    const struct function_plan *function = site->function;
    const struct function_body *body = function->body;
    if (!body->is_c || (body->is_from_gcc && !body->is_optimised) || !global->locations.count)
        return false;
    // Where the global is found through a slot, the instructions name that.
    const struct expression *address = &global->locations.locations->parts->expression;
    if (!address->count || address->operations->kind != OPERATION_CONSTANT)
        return false;
    uint64_t start = address->operations->operand;
    for (size_t i = 0; i < function->instruction_count; i++) {
        const struct instruction *at = &function->instructions[i];
        const struct line_row *row = at->target - start < MAX(global->type->size, 1)
                                         ? code_row_at(function, at->address)
                                         : NULL;
        if (row && row->line == site->line && row->path == site->path &&
            !inlined_at(function, at->address) && !site->inlined)
            return true;
    }
    return false;
}

static void add_global(const struct site *site, const struct shown_global *global,
                       visible_list *list)
{
    const struct debug_variable *variable = &global->variable;
    const struct debug_variable *local = find_named(list, variable->name);
    if (local && !fixed_address(local) && site->flags & SITE_STATEMENT &&
        is_declared_again(site, variable))
        remove_named(list, variable->name);
    const struct debug_variable *namesake = find_named(list, variable->name);
    if (!namesake)
        namesake = namesake_in_own_file(site, variable);
    if (namesake) {
        bool is_itself = namesake->path == variable->path && namesake->line == variable->line;
        variable = is_itself ? NULL : global->qualified; // a function's static can be watched too
        if (!variable || find_named(list, variable->name))
            return;
    }
    vector_push(list, (struct visible_variable){ .variable = variable });
}

void visible_at_site(const struct site *site, visible_list *list)
{
    const struct function_plan *function = site->function;
    struct line_row row = { .path = site->path, .line = site->line };
    struct source_position place = { function, site->address, site->view, &row,
                                     site->inlined ? site->inlined->scope
                                                   : &function->body->scope };
    list->count = 0;
    add_scope(&place, place.outermost, INSIDE, list);
    const struct used_globals *globals = globals_of(function);
    for (size_t i = 0; i < globals->count; i++)
        add_global(site, &globals->items[i], list);
    if (globals->error_number && !find_named(list, "errno") && errno_is_shown_at(site))
        vector_push(list, (struct visible_variable){ .variable = globals->error_number });
}

void visible_at(const struct function_plan *function, uint64_t address, visible_list *list)
{
    struct site site = site_at(function, address);
    visible_at_site(&site, list);
}
