#include "tracer/record/frames/step_rule.h"

// Whether the loop has been here since the line began. Its inner loops then start afresh.
static bool pass_loop_head(struct call_frame *frame, uint32_t head)
{
    for (uint8_t i = 0; i < frame->loop_head_count; i++) {
        if (frame->loop_heads[i] == head) {
            frame->loop_head_count = i + 1;
            return true;
        }
    }
    if (frame->loop_head_count == FRAME_LOOP_HEADS) // keep the outermost, and the latest
        frame->loop_head_count--;
    frame->loop_heads[frame->loop_head_count++] = head;
    return false;
}

bool step_rule_reach(struct call_frame *frame, const struct site *statement)
{
    bool is_head = statement->flags & SITE_LOOP_HEAD;
    // A computed goto or a longjmp can lead back to the same statement by no visible loop.
    bool is_step = !sites_share_line(frame->last_step, statement) ||
                   (statement == frame->last_step && !is_head);
    if (is_step)
        frame->loop_head_count = 0;
    if (is_head)
        is_step |= pass_loop_head(frame, statement->table);
    if (is_step)
        frame->last_step = statement;
    return is_step;
}
