#include "writer/export/jumps.h"

static void catch_up(struct jumps *jumps, uint64_t step)
{
    for (; jumps->next < jumps->end; jumps->next++) {
        if (jumps->next->thread != jumps->thread)
            continue;
        if (jumps->next->step > step)
            break;
        vector_push(&jumps->open, jumps->next);
    }
}

// What was thrown inside a call that returns has been caught there.
void jumps_note_return(struct jumps *jumps, uint64_t called_at, uint64_t step)
{
    catch_up(jumps, step);
    // The caller's own throw may follow without a step, and then lies on top.
    const struct thrown *later = NULL;
    if (jumps->open.count && (*vector_last(&jumps->open))->frame_step < called_at)
        later = jumps->open.items[--jumps->open.count];
    while (jumps->open.count && (*vector_last(&jumps->open))->frame_step >= called_at)
        jumps->open.count--;
    if (later)
        vector_push(&jumps->open, later);
}

const struct thrown *jumps_find(struct jumps *jumps, uint64_t called_at, uint64_t step)
{
    catch_up(jumps, step);
    // A last one without a type stands for all that the log has left out, in any thread.
    if (jumps->end && !jumps->end[-1].type && jumps->end[-1].step <= step)
        return &jumps->end[-1];
    for (size_t i = jumps->open.count; i-- > 0;)
        if (jumps->open.items[i]->frame_step >= called_at)
            return jumps->open.items[i];
    return NULL;
}

void jumps_free(struct jumps *jumps)
{
    vector_free(&jumps->open);
}
