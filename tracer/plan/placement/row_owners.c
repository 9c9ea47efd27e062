#include "tracer/plan/placement/row_owners.h"

#include "base/alloc.h"
#include "tracer/plan/code/inlined.h"

// The evidence that a call owns a row. Each outweighs all those before it.
enum owner_evidence {
    IS_POSSIBLE = 1,
    TOUCHES = 2,
    HOLDS = 4,
    FOLLOWS_ITS_CALL = 8,
    IS_OPEN = 16,
    IS_OPEN_AND_TOUCHES = 32,
};

static struct known_line definition_of(const struct function_plan *function,
                                       const struct inlined_plan *call)
{
    return call ? (struct known_line){ call->path, call->line, call }
                : (struct known_line){ function->body->path, function->body->line, NULL };
}

static int compare_places(const struct known_line *a, const struct known_line *b)
{
    return a->path != b->path ? COMPARE((uintptr_t)a->path, (uintptr_t)b->path)
                              : COMPARE(a->line, b->line);
}

static int compare_lines(const void *left, const void *right)
{
    const struct known_line *a = left, *b = right;
    int order = compare_places(a, b);
    return order ? order : COMPARE((uintptr_t)a->call, (uintptr_t)b->call);
}

const struct inlined_plan *row_owner_by_address(const struct function_plan *function,
                                                const struct line_row *row)
{
    const struct inlined_plan *best = inlined_at(function, row->address + function->module->bias);
    uint32_t best_line = 0;
    for (const struct inlined_plan *call = best;; call = call->parent) {
        struct known_line start = definition_of(function, call);
        if (start.path == row->path && start.line <= row->line && start.line > best_line) {
            best = call;
            best_line = start.line;
        }
        if (!call)
            return best;
    }
}

static void list_lines(struct row_owners *owners)
{
    const struct function_plan *function = owners->function;
    const struct function_body *body = function->body;
    vector_push(&owners->lines, definition_of(function, NULL));
    for (size_t i = 0; i < body->inlined_count; i++) {
        const struct inlined_plan *call = &function->inlined[i];
        const struct inlined_call *debug = call->scope->call;
        vector_push(&owners->lines, definition_of(function, call));
        vector_push(&owners->lines,
                    (struct known_line){ debug->call_path, debug->call_line, call->parent });
    }
    for (const struct line_row *row = body->rows; row < body->rows + body->row_count; row++)
        if (row_describes_code(body, row))
            vector_push(&owners->lines, (struct known_line){ row->path, row->line,
                                                             row_owner_by_address(function, row) });
    vector_sort(&owners->lines, compare_lines);
}

// The last of the known lines at or above the row, in its file; or NULL.
static const struct known_line *known_above(const struct row_owners *owners,
                                            const struct line_row *row)
{
    struct known_line wanted = { row->path, row->line, NULL };
    const struct known_line *found = owners->lines.items;
    for (size_t left = owners->lines.count; left > 1; left -= left / 2)
        found += compare_places(&found[left / 2], &wanted) <= 0 ? left / 2 : 0;
    return found->path == row->path && found->line <= row->line ? found : NULL;
}

static bool is_open(const struct row_owners *owners, const struct inlined_plan *call)
{
    const struct inlined_plan *open = owners->current;
    while (open && open != call)
        open = open->parent;
    return owners->is_straight && open == call;
}

static unsigned evidence_for(const struct row_owners *owners, const struct inlined_plan *call,
                             const struct line_row *row)
{
    const struct debug_scope *scope = call ? call->scope : &owners->function->body->scope;
    bool touches = debug_scope_touches(scope, row->address);
    if (is_open(owners, call))
        return touches ? IS_OPEN_AND_TOUCHES : IS_OPEN;
    if (call && scope->call->entry == row->address && scope->call->entry_view > row->view)
        return 0;
    bool follows = call && owners->is_straight && is_open(owners, call->parent) &&
                   scope->call->call_line == owners->current_line;
    return IS_POSSIBLE | (touches ? TOUCHES : 0) | (follows ? FOLLOWS_ITS_CALL : 0) |
           (debug_scope_holds(scope, row->address) ? HOLDS : 0);
}

struct owner_choice {
    const struct inlined_plan *call;
    unsigned evidence;
    bool is_tied;
};

// Weighs all calls of one function. Of equal ones the later wins, which is the inner one.
static void weigh_calls(const struct row_owners *owners, struct known_line definition,
                        const struct line_row *row, struct owner_choice *best)
{
    const struct function_plan *function = owners->function;
    for (size_t i = 0; i <= function->body->inlined_count; i++) {
        const struct inlined_plan *call = i ? &function->inlined[i - 1] : NULL;
        struct known_line start = definition_of(function, call);
        if (compare_places(&start, &definition) != 0)
            continue;
        unsigned evidence = evidence_for(owners, call, row);
        if (evidence > best->evidence || (evidence == best->evidence && call > best->call))
            *best = (struct owner_choice){ call, evidence, evidence == best->evidence };
        else if (evidence == best->evidence && call != best->call)
            best->is_tied = true;
    }
}

static struct owner_choice choose(const struct row_owners *owners, const struct line_row *row)
{
    const struct known_line *last = known_above(owners, row);
    if (!last)
        return (struct owner_choice){ row_owner_by_address(owners->function, row), HOLDS, false };
    struct owner_choice best = { 0 };
    struct known_line weighed = { 0 };
    for (size_t i = (size_t)(last - owners->lines.items) + 1;
         i-- && compare_places(&owners->lines.items[i], last) == 0;) {
        struct known_line definition = definition_of(owners->function, owners->lines.items[i].call);
        if (compare_places(&definition, &weighed) != 0)
            weigh_calls(owners, definition, row, &best);
        weighed = definition;
    }
    return best;
}

static const struct inlined_plan *call_entered_at(const struct function_plan *function,
                                                  const struct line_row *row)
{
    for (size_t i = 0; i < function->body->inlined_count; i++) {
        const struct inlined_plan *call = &function->inlined[i];
        const struct inlined_call *debug = call->scope->call;
        if (debug->entry == row->address && debug->entry_view == row->view &&
            call->line == row->line && call->path == row->path)
            return call;
    }
    return NULL;
}

enum row_role row_owners_next(struct row_owners *owners, const struct line_row *row,
                              const struct inlined_plan **owner)
{
    *owner = NULL;
    if (!owners->function->inlined)
        return ROW_STATEMENT;
    if (!owners->lines.count)
        list_lines(owners);
    *owner = call_entered_at(owners->function, row);
    bool begins = *owner;
    if (!begins) {
        struct owner_choice best = choose(owners, row);
        if (!best.evidence || (best.evidence == IS_POSSIBLE && best.is_tied))
            return ROW_WITHOUT_OWNER;
        *owner = best.call;
        // Where code was duplicated, only one copy has its entry listed.
        begins = best.call && owners->is_straight && best.evidence < IS_OPEN &&
                 row->line == best.call->line && row->path == best.call->path;
    }
    owners->current = *owner;
    owners->current_line = row->line;
    owners->is_straight = true;
    return begins ? ROW_BEGINS_CALL : ROW_STATEMENT;
}

void row_owners_free(struct row_owners *owners)
{
    vector_free(&owners->lines);
}
