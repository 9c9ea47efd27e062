// Takes blocks that no longer exist out of the program's table; see tracer/probe/blocks.h.
#pragma once
#include "tracer/engine/state/state.h"

// A new mapping holds none of the blocks that once lay there.
void stale_blocks_forget(struct thread *thread, uint64_t start, uint64_t end);
void stale_blocks_forget_all(struct thread *thread);
