// Output belongs to the line that printed it, though stdio holds it back. So ctrace watches the
// buffer of glibc's stdout, tells each byte when it appears there, and not again when it is
// written.
//
// With one thread, every snapshot looks at the buffer. With several, growth could be anyone's: then
// threads take turns at the calls that print, and the buffer is looked at when a turn ends.
#pragma once
#include "tracer/engine/state.h"

void stdout_watch_find_file(struct space *space);

// What the buffer holds now was printed by a parent that was not watched.
void stdout_watch_inherit(struct space *space);

// The FILE that snapshots should look at, or 0.
static inline uint64_t stdout_watch_sampled_file(const struct space *space)
{
    const struct stdout_watch *watch = &space->stdout_watch;
    return watch->is_shared || watch->muted_by ? 0 : watch->file;
}

// Reads no more of the bytes than the limit for one call keeps.
void stdout_watch_tell(struct thread *thread, const struct snapshot_output *output);

// Tells what the buffer has gained, while the thread is stopped.
void stdout_watch_sample(struct thread *thread);

// The thread is about to write from `address`. Sets `is_flushing` if that only empties the buffer.
void stdout_watch_before_write(struct thread *thread, int fd, uint64_t address);
void stdout_watch_after_flush(struct thread *thread, long written);

void stdout_watch_handler_begins(struct thread *thread, uint64_t frame);
void stdout_watch_handler_ends(struct thread *thread, uint64_t frame);

// The thread is about to print. It must not run while it has a `turn_ticket`.
void stdout_watch_ask_for_turn(struct thread *thread);

// The thread has done printing, if it was.
void stdout_watch_end_turn(struct thread *thread);

// Ends a turn that has lasted too long. Returns a queued thread whose turn it now is, or NULL.
struct thread *stdout_watch_next_printer(struct space *space, uint64_t now);

void stdout_watch_forget(struct thread *thread);
