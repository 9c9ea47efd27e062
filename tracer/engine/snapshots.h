// Snapshots of a stopped thread, taken by the same code that the probe runs.
#pragma once
#include "tracer/engine/state.h"

struct snapshot_taker *snapshot_taker_create(void);
void snapshot_taker_destroy(struct snapshot_taker *taker);

// Takes a snapshot at a site that the thread stands on, and tells the observer.
void snapshot_take(struct thread *thread, const struct site *site);

// Likewise runs a hook in the probe's place. The thread's ring must have been drained.
void snapshot_take_hook(struct thread *thread, table_ref hook);

// Tells the observer that memory may have changed unseen. The thread stops at its next step, if the
// whole way needs that.
void snapshot_tell_unseen(struct thread *thread, enum unseen_cause cause);

// Tells the observer of the record that `bytes` starts with. Returns its size; 0 if it is damaged.
size_t snapshot_tell(struct thread *thread, const uint8_t *bytes, size_t size);

// For a frame on the thread's stack. The snapshot is valid until the next of any kind.
bool snapshot_of_frame(struct thread *thread, const struct site *site,
                       const uint64_t registers[TABLE_REAL_REGISTERS], struct snapshot *snapshot);

// For a look at the table of blocks and at the thread's notes. Valid until the next snapshot.
struct capture snapshot_capture(struct thread *thread);

// What the buffer of stdout has gained, valid as long. Leaves the space's note of that alone.
struct snapshot_output snapshot_of_output(struct thread *thread);
