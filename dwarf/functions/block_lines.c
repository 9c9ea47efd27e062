#include "dwarf/functions/block_lines.h"

#include "base/alloc.h"
#include "dwarf/data/child_index.h"

// Returns whether the row is of the scope's own function, and not of a call inlined there.
static bool note_row(struct debug_scope *scope, const char *path, const struct line_row *row)
{
    struct child_span near = debug_scope_children_near(scope, row->address);
    for (size_t i = near.first; i < near.end; i++) {
        struct debug_scope *child = (struct debug_scope *)&scope->children[i];
        if (!debug_scope_holds(child, row->address))
            continue;
        bool is_own = note_row(child, child->call ? child->call->path : path, row);
        if (child->call || !is_own)
            return false;
    }
    if (row->path == path)
        scope->last_line = MAX(scope->last_line, row->line);
    return true;
}

static void note_contents(struct debug_scope *scope, const char *path)
{
    for (size_t i = 0; i < scope->variable_count; i++)
        if (scope->variables[i].path == path)
            scope->last_line = MAX(scope->last_line, scope->variables[i].line);
    for (size_t i = 0; i < scope->child_count; i++) {
        struct debug_scope *child = (struct debug_scope *)&scope->children[i];
        note_contents(child, child->call ? child->call->path : path);
        if (!child->call)
            scope->last_line = MAX(scope->last_line, child->last_line);
        else if (child->call->call_path == path)
            scope->last_line = MAX(scope->last_line, child->call->call_line);
    }
}

void find_block_lines(struct function_body *body)
{
    for (size_t i = 0; i < body->row_count; i++)
        if (row_describes_code(body, &body->rows[i]))
            note_row(&body->scope, body->path, &body->rows[i]);
    note_contents(&body->scope, body->path);
}
