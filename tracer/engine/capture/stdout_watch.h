// Output belongs to the line that printed it, though stdio holds it back. So ctrace watches the
// buffer of glibc's stdout, emits each byte when it appears there, and not again when it is
// written.
//
// With one thread, every snapshot looks at the buffer. With several, growth could be anyone's: then
// threads take turns at the calls that print, and the buffer is looked at when a turn ends.
#pragma once
#include "tracer/engine/state/state.h"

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
void stdout_watch_emit(struct thread *thread, const struct snapshot_output *output);

// Emits what the buffer has gained, while the thread is stopped.
void stdout_watch_sample(struct thread *thread);

// The thread is about to write from `address`. Sets `is_flushing` if that only empties the buffer.
void stdout_watch_before_write(struct thread *thread, int fd, uint64_t address);

// Clears `is_flushing`, and returns whether it was set.
bool stdout_watch_end_flush(struct thread *thread);
void stdout_watch_after_flush(struct thread *thread, long written);

void stdout_watch_handler_begins(struct thread *thread, uint64_t frame);
void stdout_watch_handler_ends(struct thread *thread, uint64_t frame);

// The thread is about to print. It must not run while it has a `turn_ticket`.
void stdout_watch_ask_for_turn(struct thread *thread);

// The thread has done printing, if it was.
void stdout_watch_end_turn(struct thread *thread);

// Ends a turn that has lasted too long. Returns a queued thread whose turn it now is, or NULL.
struct thread *stdout_watch_next_printer(struct space *space, uint64_t now);

// The space has got another thread, or this one is leaving it.
void stdout_watch_add_thread(struct space *space);
void stdout_watch_forget(struct thread *thread);

// The only thread of a space has no one to take turns with.
void stdout_watch_unshare_if_alone(struct thread *thread);

// The buffer may have been flushed while system calls were not watched.
void stdout_watch_forget_seen(struct space *space);

struct stdout_watch stdout_watch_clone(const struct stdout_watch *parent);
