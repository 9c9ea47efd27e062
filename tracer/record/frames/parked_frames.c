#include "tracer/record/frames/parked_frames.h"

#include "base/alloc.h"

enum { MOST_PARKED_FRAMES = 64, GAP_SEARCH = 8 };

void parked_frames_add(struct parked_frames *parked, const struct call_frame *parent,
                       const struct call_frame *frames, size_t count)
{
    const struct call_frame *end = frames + count;
    count = MIN(count, MOST_PARKED_FRAMES);
    while (count && (end - count)->inlined) // a chain starts with a real frame
        count--;
    // A chain that was resumed has left a gap. Where there is none near, an old chain gives way.
    size_t newest = parked->newest;
    for (size_t i = 1; parked->chains[parked->newest] && i <= GAP_SEARCH + 1; i++)
        parked->newest = (newest + (i <= GAP_SEARCH ? i : 1)) % PARKED_CHAINS;
    struct parked_chain **slot = &parked->chains[parked->newest];
    *slot = alloc_resize(*slot, sizeof(**slot) + count * sizeof(struct call_frame));
    (*slot)->parent = parent ? *parent : (struct call_frame){ 0 };
    (*slot)->count = count;
    memcpy((*slot)->frames, end - count, count * sizeof(struct call_frame));
}

struct parked_chain *parked_frames_take(struct parked_frames *parked,
                                        const struct snapshot *snapshot)
{
    for (size_t age = 0; age < PARKED_CHAINS; age++) {
        size_t index = (parked->newest + PARKED_CHAINS - age) % PARKED_CHAINS;
        struct parked_chain *chain = parked->chains[index];
        for (size_t count = chain ? chain->count : 0; count; count--) {
            if (frame_is(&chain->frames[count - 1], snapshot->site->function, snapshot->cfa)) {
                parked->chains[index] = NULL;
                chain->count = count;
                return chain;
            }
        }
    }
    return NULL;
}

void parked_frames_forget(struct parked_frames *parked)
{
    for (size_t i = 0; i < PARKED_CHAINS; i++) {
        free(parked->chains[i]);
        parked->chains[i] = NULL;
    }
}
