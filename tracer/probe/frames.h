// A thread's open frames, and those that have lately returned.
#pragma once
#include "tracer/probe/capture_state.h"
#include "values/walk/region.h"

// No frame is taken to be larger, nor to lie further below the stack pointer once it has returned.
enum { RETURNED_REACH = 1 << 20 };

// The compiler must not move a frame's count before its contents: a signal handler may look.
#define IN_ORDER() __atomic_signal_fence(__ATOMIC_SEQ_CST)

// The thread has reached this site.
void frames_visit(struct capture *capture, const struct table_site *site);

static inline void frames_note_return(struct thread_notes *notes, const struct table_site *site,
                                      const struct noted_frame *frame)
{
    struct noted_return *noted =
        &notes->returns[(site->function + frame->end / 16 * 7) % NOTED_RETURNS];
    noted->stamp = 0;
    IN_ORDER();
    noted->frame = *frame;
    noted->frame.detail = site->self;
    IN_ORDER();
    noted->stamp = ++notes->latest_stamp;
}

// The same as frames_visit(), inside the program and for a quick site. It fails, and
// does nothing, unless the frame is the innermost, or a new one below that.
static inline bool frames_visit_simply(struct thread_notes *notes, const struct table_site *site,
                                       const uint64_t *registers, uint64_t cfa)
{
    uint64_t count = notes->frame_count,
             start = registers[STACK_POINTER] - (site->flags & TABLE_IS_LEAF ? RED_ZONE_SIZE : 0);
    if (count - 1 >= NOTED_FRAMES - 1 || cfa - start - sizeof(cfa) >= RETURNED_REACH)
        return false;
    struct noted_frame *frame = &notes->frames[count - 1];
    bool is_new = frame->end != cfa;
    if (frame->end < cfa || (is_new ? site->flags & TABLE_RETURNS : !frame->site))
        return false;
    if (site->flags & TABLE_RETURNS) {
        if (!(site->flags & TABLE_IS_PRIVATE))
            frames_note_return(notes, site, frame);
        notes->frame_count = count - 1;
        notes->floor = cfa;
        return true;
    }
    notes->floor = start;
    frame[is_new] = (struct noted_frame){ start,
                                          cfa,
                                          registers[FRAME_POINTER],
                                          ((const loose_word *)cfa)[-1],
                                          site->self,
                                          site->flags & TABLE_HAS_LINE ? site->self : 0 };
    IN_ORDER();
    notes->frame_count = count + is_new;
    return true;
}

// The site whose line the innermost frame is on, or 0.
table_ref frames_current_line(const struct capture *capture);

// Where the innermost frame begins that lies above the stack pointer, or 0.
uint64_t frames_innermost_start(const struct capture *capture);

// Returns false if the address is in no open frame. It may be in one, and still be unknown.
bool frames_find_open(const struct capture *capture, uint64_t address, struct region *region);

// Whether the address is in a frame that has returned, and in nothing that has taken its place.
bool frames_find_returned(const struct capture *capture, uint64_t address, struct region *region);
