#include "tracer/record/frames/step_rule.h"

bool step_rule_pass_loop_head(struct call_frame *frame, uint32_t head)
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
