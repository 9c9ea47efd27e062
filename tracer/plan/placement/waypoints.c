#include "tracer/plan/placement/waypoints.h"

#include "base/alloc.h"
#include "base/map.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"
#include "tracer/plan/frame/tail_calls.h"
#include "tracer/plan/placement/row_owners.h"

struct waypoint_finder {
    const struct plan *plan;
    const struct function_plan *function;
    waypoint_list *list;
    uint32_t instruction;
    const struct line_row *first, *end;  // the rows on that instruction
    const struct inlined_plan *previous; // the owner of the latest row with a line
    struct row_owners owners;
    struct map marked_lines; // a set, filled when it is first needed
};

static bool takes_source(const struct waypoint_finder *finder, const struct waypoint *point)
{
    const char *own = point->in ? point->in->path : finder->function->body->path;
    return point->line && inlined_is_recorded(finder->function, point->in) &&
           (point->path == own || filter_takes_source(finder->plan->options.filter, point->path));
}

// A row of an inlined call that is not recorded counts to the line that calls it.
static struct waypoint point_of(const struct waypoint_finder *finder, enum waypoint_kind kind,
                                const struct line_row *row, const struct inlined_plan *owner,
                                uint32_t view)
{
    struct waypoint point = { kind,      finder->instruction, view, inlined_shown(owner),
                              row->path, .line = row->line };
    if (owner != point.in) {
        point.path = owner->call_place.path;
        point.line = owner->call_place.line;
    }
    if (kind == WAYPOINT_STATEMENT && !takes_source(finder, &point))
        point.kind = WAYPOINT_PASSES;
    return point;
}

static void add(struct waypoint_finder *finder, enum waypoint_kind kind, const struct line_row *row,
                const struct inlined_plan *owner, uint32_t view)
{
    vector_push(finder->list, point_of(finder, kind, row, owner, view));
}

// gcc marks where each statement begins, whatever has become of its code.
static void add_marked_statements(struct waypoint_finder *finder, const struct instruction *at)
{
    const struct function_plan *function = finder->function;
    if (*code_marks_of(function, at) & MARK_BRANCH_TARGET || !finder->instruction ||
        !instruction_continues(at - 1))
        finder->owners.is_straight = at->address == function->entry;
    const struct line_row *row = finder->first;
    if (at->address == function->entry) { // the head, and any rows left by the function before it
        finder->owners.current = NULL;
        for (const struct line_row *head = row; head < finder->end; head++)
            row = head->view && head > finder->first ? row : head + 1;
    }
    for (; row < finder->end; row++) {
        const struct inlined_plan *owner;
        enum row_role role = row->is_statement && row->line
                                 ? row_owners_next(&finder->owners, row, &owner)
                                 : ROW_WITHOUT_OWNER;
        if (role == ROW_WITHOUT_OWNER)
            continue;
        enum waypoint_kind kind = role == ROW_BEGINS_CALL ? WAYPOINT_BEGINS : WAYPOINT_STATEMENT;
        add(finder, owner == inlined_shown(owner) ? kind : WAYPOINT_PASSES, row, owner, row->view);
    }
}

static uint64_t line_key(const char *path, uint32_t line)
{
    return (uintptr_t)path ^ (uint64_t)line << 44;
}

static bool is_marked(struct waypoint_finder *finder, const struct waypoint *point)
{
    const struct function_body *body = finder->function->body;
    if (!finder->marked_lines.count)
        for (const struct line_row *row = body->rows; row < body->rows + body->row_count; row++)
            if (row->is_statement && row->line)
                map_put(&finder->marked_lines, line_key(row->path, row->line), finder);
    return map_get(&finder->marked_lines, line_key(point->path, point->line));
}

static struct waypoint unmarked_point(const struct waypoint_finder *finder,
                                      const struct line_row *row)
{
    struct waypoint point = point_of(finder, WAYPOINT_STATEMENT, row,
                                     row_owner_by_address(finder->function, row), AFTER_ALL_VIEWS);
    point.is_unmarked = true;
    return point;
}

// The compiler may hoist code of another line into a condition. That code runs whether or not the
// condition holds, so it must make no step.
static bool is_hoisted(const struct waypoint_finder *finder, const struct waypoint *point,
                       const struct instruction *at)
{
    const struct function_plan *function = finder->function;
    const struct waypoint *last = NULL;
    for (size_t i = finder->list->count; i-- && !last;)
        if (finder->list->items[i].kind == WAYPOINT_STATEMENT)
            last = &finder->list->items[i];
    if (!last || !last->is_unmarked || last->in != point->in || last->line == point->line)
        return false;
    while (at->flow == FLOW_NEXT && at + 1 < function->instructions + function->instruction_count)
        at++;
    const struct line_row *row =
        at->flow == FLOW_BRANCH ? code_row_at(function, at->address) : NULL;
    if (!row)
        return false;
    struct waypoint condition = unmarked_point(finder, row);
    return condition.in == last->in && condition.line == last->line;
}

// In an instance of a template, gcc 12 marks only the heads of loops. The other lines are found by
// their code, as with LLVM.
static void add_unmarked_statement(struct waypoint_finder *finder, const struct instruction *at)
{
    const struct function_plan *function = finder->function;
    if (finder->first == finder->end || at->flow == FLOW_RETURN || at->is_padding)
        return;
    struct waypoint point = unmarked_point(finder, finder->end - 1);
    const struct inlined_plan *in = point.in;
    const char *name = in ? in->scope->inlined_name : function->debug->name;
    bool is_inside = point.path == (in ? in->path : function->body->path) &&
                     point.line > (in ? in->line : function->body->line);
    if (point.kind == WAYPOINT_STATEMENT && is_inside && strchr(name, '<') &&
        !is_marked(finder, &point) && !is_hoisted(finder, &point, at))
        vector_push(finder->list, point);
}

// Where a loop or an `if` has no braces, clang gives its closing jump the line of its last
// statement.
static bool is_closing_jump(const struct function_plan *function, const struct instruction *at,
                            const struct line_row *row)
{
    bool closes = at->flow == FLOW_BRANCH || (at->flow == FLOW_JUMP && at->target > at->address);
    if (!closes || function->body->is_optimised)
        return false;
    enum { LONGEST_STATEMENT = 512 }; // in rows
    for (const struct line_row *earlier = row - MIN(row - function->body->rows, LONGEST_STATEMENT);
         earlier->address < row->address; earlier++)
        if (rows_share_line(earlier, row))
            return true;
    return false;
}

// LLVM calls a row a statement if the one above it in the table has another line, even if the two
// never run in turn, or belong to different calls.
static bool starts_statement(const struct waypoint_finder *finder, const struct line_row *row,
                             const struct inlined_plan *owner)
{
    const struct function_plan *function = finder->function;
    if (!function->body->is_optimised)
        return row->is_statement || owner != finder->previous;
    return row->address != function->debug->entry || row->ends_prologue || owner;
}

// Of several statements on an address, the last is the one with code.
static void add_statement(struct waypoint_finder *finder, const struct instruction *at)
{
    const struct function_plan *function = finder->function;
    bool is_loop = *code_marks_of(function, at) & (MARK_LOOP_HEAD | MARK_LOOPED_TO);
    if (finder->first == finder->end && !is_loop)
        return;
    const struct inlined_plan *owner = inlined_at(function, at->address);
    const struct line_row *found = NULL;
    for (const struct line_row *row = finder->first; row < finder->end; row++)
        if (row->line && starts_statement(finder, row, owner))
            found = row;
    if (found)
        finder->previous = owner;
    if (found && is_closing_jump(function, at, found))
        found = NULL;
    const struct line_row *row = code_row_at(function, at->address);
    is_loop &= !function->body->is_optimised ||
               (finder->first == finder->end && finder->first > function->body->rows &&
                finder->first[-1].line);
    if (!found && is_loop) // clang calls no loop's test a statement
        found = row;
    if (found)
        add(finder, WAYPOINT_STATEMENT, found, owner, AFTER_ALL_VIEWS);
}

// The right inlined calls must be open at a real call, or the callee would get the wrong caller.
static void add_real_call(struct waypoint_finder *finder, const struct instruction *at)
{
    const struct function_plan *function = finder->function;
    if (!function->inlined || !(instruction_is_call(at) || tail_call_is_certain(function, at)))
        return;
    const struct line_row *row = code_row_at(function, at->address);
    if (row)
        add(finder, WAYPOINT_PASSES, row, inlined_at(function, at->address), AFTER_ALL_VIEWS);
}

void waypoints_find(const struct plan *plan, const struct function_plan *function,
                    waypoint_list *list)
{
    const struct function_body *body = function->body;
    struct waypoint_finder finder = { plan, function, list, .end = body->rows,
                                      .owners.function = function };
    uint64_t body_start = code_body_start(function);
    for (; finder.instruction < function->instruction_count; finder.instruction++) {
        const struct instruction *at = &function->instructions[finder.instruction];
        finder.first = finder.end;
        while (finder.end < body->rows + body->row_count &&
               finder.end->address + function->module->bias <= at->address)
            finder.end++;
        if (at->address >= function->entry && at->address < body_start)
            continue;
        if (body->is_from_gcc && body->is_optimised) {
            add_marked_statements(&finder, at);
            add_unmarked_statement(&finder, at);
        } else {
            add_statement(&finder, at);
        }
        add_real_call(&finder, at);
    }
    row_owners_free(&finder.owners);
    map_free(&finder.marked_lines);
}
