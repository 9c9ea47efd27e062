#include "query/objects/races.h"

// A lock in a thread's own frame is still noticed, since the other thread has to write it too.
static bool is_in_own_frame(const struct replay *state, const struct memory_change *change)
{
    enum { LARGEST_FRAME = 64 << 10 };
    uint64_t frame = change->origin.line
                         ? thread_frame_address(stacks_find(&state->stacks, change->origin.thread))
                         : state->frame_address;
    return frame - change->address < LARGEST_FRAME;
}

bool race_detector_take(struct race_detector *self, const struct replay *state,
                        const struct memory_change *change)
{
    const struct write_origin *origin = &change->origin;
    if (!state->memory.way.is_threaded || is_in_own_frame(state, change))
        return false;
    if (!origin->line) {
        // A snapshot may see a lock change hands first, and the log then has no write for that.
        if (change->address < self->range.start || change->address + change->size > self->range.end)
            race_detector_reset(self);
        return false;
    }
    const struct race_detector last = *self;
    *self = (struct race_detector){ { change->address, change->address + change->size },
                                    origin->thread,
                                    state->thread_count,
                                    origin->unseen_count };
    return last.thread && last.thread != self->thread && last.range.start < self->range.end &&
           self->range.start < last.range.end && last.thread_count == self->thread_count &&
           last.unseen_count == self->unseen_count;
}

void race_detector_reset(struct race_detector *self)
{
    self->thread = 0;
}
