// Opens and closes the frames of inlined calls. They have no entry and no return of their own: each
// site says which of them it lies in. The site's real frame must be the topmost real one.
#pragma once
#include "tracer/record/calls/call_stack.h"

// Whether the site only leads into a call that is open already.
bool inlined_frames_ignore(const struct call_stack *stack, const struct site *site);

// Makes the site's frame the top one. The calls of all frames below it are emitted, and its own
// is left to the caller.
struct call_frame *inlined_frames_reach(struct call_stack *stack, const struct site *site);
