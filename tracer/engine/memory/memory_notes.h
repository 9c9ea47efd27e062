// The tracer's side of what the capture knows about memory: the table of heap blocks, which lies
// in the program, and each thread's notes on its stack.
#pragma once
#include "tracer/engine/state.h"
#include "values/walk/region.h"

// They lie in the thread's ring while it has one.
struct thread_notes *memory_notes_of(const struct thread *thread);
void memory_notes_copy(const struct thread_notes *from, struct thread_notes *to);

// Brings the space's own notes up to date, for all its threads.
void memory_notes_publish(struct space *space);

// For when the thread has run unwatched.
void memory_notes_forget_frames(struct thread *thread);
void memory_notes_forget_hooks(struct thread *thread);
void memory_notes_forget_requests(struct thread *thread);

// Gives a capture what it has asked for. May inject a call.
void memory_notes_provide(struct thread *thread, const struct capture_need *need);

struct region_facts {
    enum region_kind kind;
    uint64_t start, end;
    const struct site *site; // where it was freed or returned; NULL if that is not known
};

// What holds the address, or else ends at it, as a stopped thread sees it.
struct region_facts memory_notes_region(struct thread *thread, uint64_t address);

// Whether the thread's latest call of free or realloc was given a block that was freed already.
// *site is where, or NULL.
bool memory_notes_double_free(struct thread *thread, uint64_t *address, const struct site **site);
