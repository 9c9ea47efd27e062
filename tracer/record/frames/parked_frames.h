// Frames that were left without returning. After a longjmp they are dead, but those of a
// coroutine will resume, and the two cannot be distinguished beforehand.
#pragma once
#include "tracer/record/frames/frame.h"

enum { PARKED_CHAINS = 1024 };

struct parked_chain {
    struct call_frame parent;
    size_t count;
    struct call_frame frames[];
};

// All zeros is empty.
struct parked_frames {
    struct parked_chain *chains[PARKED_CHAINS];
    size_t newest;
};

// Keeps the innermost of these frames. `parent` is the real frame below them, or NULL.
void parked_frames_add(struct parked_frames *parked, const struct call_frame *parent,
                       const struct call_frame *frames, size_t count);

// The newest chain that holds the snapshot's frame, cut off above that frame, for the caller to
// free; or NULL.
struct parked_chain *parked_frames_take(struct parked_frames *parked,
                                        const struct snapshot *snapshot);

void parked_frames_forget(struct parked_frames *parked);
