// What is a step: reaching a statement on another line than the frame's last step, and each
// further turn of a loop that lies on one line.
#pragma once
#include "tracer/record/frames/frame.h"

static inline bool sites_share_line(const struct site *a, const struct site *b)
{
    return a && a->line == b->line && a->path == b->path;
}

// The frame has reached this statement. Notes that, and returns whether it is a step.
bool step_rule_reach(struct call_frame *frame, const struct site *statement);
