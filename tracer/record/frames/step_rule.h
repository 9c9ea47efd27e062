// What is a step: reaching a statement on another line than the frame's last step, and each
// further turn of a loop that lies on one line.
#pragma once
#include "tracer/record/frames/frame.h"

static inline bool sites_share_line(const struct site *a, const struct site *b)
{
    return a && a->line == b->line && a->path == b->path;
}

// Whether the loop has been here since the line began. Its inner loops then start afresh.
bool step_rule_pass_loop_head(struct call_frame *frame, uint32_t head);

// The frame has reached this statement. Notes that, and returns whether it is a step.
static inline bool step_rule_reach(struct call_frame *frame, const struct site *statement)
{
    bool is_head = statement->flags & SITE_LOOP_HEAD;
    // A computed goto or a longjmp can lead back to the same statement by no visible loop.
    bool is_step = !sites_share_line(frame->last_step, statement) ||
                   (statement == frame->last_step && !is_head);
    if (is_step)
        frame->loop_head_count = 0;
    if (is_head)
        is_step |= step_rule_pass_loop_head(frame, statement->table);
    if (is_step)
        frame->last_step = statement;
    return is_step;
}
