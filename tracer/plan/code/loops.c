// A loop's head is where a depth-first search from outside the line meets its own path again. That
// is the test of a `for`, wherever the compiler put it, so all compilers give the same count.
#include "tracer/plan/code/loops.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/plan/code/code.h"

enum { NONE = -1, SUCCESSORS = 2 };

struct flow_node {
    const struct line_row *row;
    enum { UNSEEN, ON_PATH, DONE } state;
    bool entered_from_other_line;
    int successors_tried;
    ptrdiff_t parent;
};

static ptrdiff_t successor(const struct function_plan *function, ptrdiff_t index, int which)
{
    const struct instruction *from = &function->instructions[index];
    if (which == 0)
        return instruction_continues(from) && (size_t)index + 1 < function->instruction_count
                   ? index + 1
                   : NONE;
    const struct instruction *target =
        instruction_branches(from) ? code_instruction_at(function, from->target) : NULL;
    return target ? target - function->instructions : NONE;
}

// The source's loops branch right after their test. The one with which clang fills the rest of an
// array stores its cursor in between.
static bool is_made_up_loop(const struct function_plan *function, ptrdiff_t back_edge)
{
    const struct instruction *branch = &function->instructions[back_edge];
    return branch->flow == FLOW_BRANCH && back_edge > 0 && branch[-1].is_move;
}

static void search(struct function_plan *function, struct flow_node *nodes, ptrdiff_t root)
{
    nodes[root].parent = NONE;
    for (ptrdiff_t at = root; at != NONE;) {
        struct flow_node *node = &nodes[at];
        if (node->successors_tried == SUCCESSORS) {
            node->state = DONE;
            at = node->parent;
            continue;
        }
        node->state = ON_PATH;
        ptrdiff_t next = successor(function, at, node->successors_tried++);
        if (next == NONE || !rows_share_line(node->row, nodes[next].row))
            continue;
        if (nodes[next].state == ON_PATH) {
            function->marks[next] |= is_made_up_loop(function, at) ? 0 : MARK_LOOP_HEAD;
        } else if (nodes[next].state == UNSEEN) {
            nodes[next].parent = at;
            at = next;
        }
    }
}

void code_mark_loops(struct function_plan *function)
{
    ptrdiff_t count = (ptrdiff_t)function->instruction_count;
    AUTO_FREE struct flow_node *nodes = alloc_zeroed((size_t)count, sizeof(*nodes));
    for (ptrdiff_t i = 0; i < count; i++)
        nodes[i].row = code_row_at(function, function->instructions[i].address);
    for (ptrdiff_t i = 0; i < count; i++) {
        for (int which = 0; which < SUCCESSORS; which++) {
            ptrdiff_t next = successor(function, i, which);
            if (next != NONE && next <= i && function->body->is_optimised)
                function->marks[next] |= MARK_LOOP_HEAD;
            if (next == NONE || rows_share_line(nodes[i].row, nodes[next].row))
                continue;
            nodes[next].entered_from_other_line = true;
            if (next < i && !function->body->is_optimised)
                function->marks[next] |= MARK_LOOPED_TO;
        }
    }
    if (function->body->is_optimised) // its lines are too mixed to tell which loops lie on one
        return;
    for (ptrdiff_t i = 0; i < count; i++)
        if (nodes[i].state == UNSEEN && nodes[i].entered_from_other_line)
            search(function, nodes, i);
    for (ptrdiff_t i = 0; i < count; i++)
        if (nodes[i].state == UNSEEN)
            search(function, nodes, i);
}
