#include "tracer/plan/frame/prologue.h"

#include "base/alloc.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/frame/frame_offsets.h"

// clang marks the end; with gcc it is the second row.
static uint64_t stated_end(const struct function_plan *function)
{
    const struct function_body *body = function->body;
    uint64_t entry = function->debug->entry, second = entry;
    for (size_t i = 0; i < body->row_count; i++) {
        const struct line_row *row = &body->rows[i];
        if (row->ends_prologue && row->address >= entry)
            return row->address + function->module->bias;
        // Without a prologue, both rows lie on the entry.
        if (body->is_from_gcc && i && row->address == entry && row[-1].address == entry &&
            row->view)
            break;
        if (row->address > entry && second == entry)
            second = row->address;
    }
    return second + function->module->bias;
}

// The end of the code that belongs to the function's opening line, or to no line.
static uint64_t head_end(const struct function_plan *function, uint64_t stated)
{
    const struct function_body *body = function->body;
    const struct line_row *head = code_row_at(function, function->entry);
    for (const struct line_row *row = body->rows; row < body->rows + body->row_count; row++)
        if (row->address + function->module->bias >= stated && row->line &&
            !rows_share_line(row, head))
            return row->address + function->module->bias;
    return UINT64_MAX;
}

// The end of the last instruction that is the first to store to some byte of the place.
static uint64_t end_of_first_stores(const struct function_plan *function, struct frame_span home,
                                    uint64_t stated, uint64_t limit)
{
    const struct instruction *end = function->instructions + function->instruction_count;
    int64_t filled_from = 0, filled_to = 0;
    uint64_t found = 0;
    for (const struct instruction *at = code_instruction_at(function, function->entry);
         at < end && at->address < limit; at++) {
        struct frame_span store;
        if (at->address >= stated && (at->flow == FLOW_RETURN || instruction_is_call(at)))
            break;
        if (!frame_span_stored(function, at, &store))
            continue;
        int64_t from = MAX(store.start, home.start), to = MIN(store.end, home.end);
        if (from >= to || (found && from >= filled_from && to <= filled_to))
            continue;
        filled_from = found ? MIN(filled_from, from) : from;
        filled_to = found ? MAX(filled_to, to) : to;
        found = instruction_end(at);
    }
    return found;
}

// Newer versions of clang mark the first branch of a prologue as its end.
void prologue_find_end(struct function_plan *function)
{
    const struct debug_scope *scope = &function->body->scope;
    if (function->body->is_optimised)
        return;
    uint64_t stated = stated_end(function), limit = head_end(function, stated), end = stated;
    for (size_t i = 0; limit > stated && i < scope->variable_count; i++) {
        struct frame_span home;
        if (scope->variables[i].is_parameter &&
            frame_span_of(function, stated, &scope->variables[i], &home) && home.start < 0)
            end = MAX(end, end_of_first_stores(function, home, stated, limit));
    }
    function->body_start = code_instruction_at(function, end) ? end : stated;
}
