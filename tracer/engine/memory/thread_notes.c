#include "tracer/engine/memory/thread_notes.h"

#include "base/alloc.h"
#include "base/assertion.h"

static void copy_notes(const struct thread_notes *from, struct thread_notes *to)
{
    memcpy(to, from,
           offsetof(struct thread_notes, frames) +
               MIN(from->frame_count, NOTED_FRAMES) * sizeof(*from->frames));
    memcpy(to->entries, from->entries,
           MIN(from->entry_count, NOTED_ENTRIES) * sizeof(*from->entries));
}

void notes_create(struct thread *thread)
{
    thread->notes.current = thread->notes.own = alloc_resize(NULL, sizeof(struct thread_notes));
}

void notes_free(struct thread *thread)
{
    free(thread->notes.own);
}

void notes_clear(struct thread *thread)
{
    memset(thread->notes.own, 0, offsetof(struct thread_notes, frames));
    thread->notes.own->space = thread->space->notes;
}

void notes_clone(struct thread *child, const struct thread *parent)
{
    copy_notes(notes_of(parent), child->notes.own);
}

void notes_move_to_ring(struct thread *thread, struct thread_notes *in_ring)
{
    ASSERT(thread->notes.current == thread->notes.own);
    copy_notes(thread->notes.own, in_ring);
    thread->notes.current = in_ring;
}

void notes_move_from_ring(struct thread *thread)
{
    copy_notes(thread->notes.current, thread->notes.own);
    thread->notes.current = thread->notes.own;
}

void notes_forget_frames(struct thread *thread)
{
    struct thread_notes *notes = notes_of(thread);
    notes->oldest_stamp = notes->latest_stamp;
    notes->frame_count = notes->entry_count = 0;
    notes_forget_hooks(thread);
}

void notes_forget_hooks(struct thread *thread)
{
    struct thread_notes *notes = notes_of(thread);
    notes->store_address = notes->destination = 0;
    memset(notes->bases, 0, sizeof(notes->bases));
}

void notes_forget_requests(struct thread *thread)
{
    struct thread_notes *notes = notes_of(thread);
    memset(notes->requests, 0, sizeof(notes->requests));
    notes->has_called_allocator = false;
    notes->freed_again = 0;
}
