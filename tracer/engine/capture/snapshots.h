// Snapshots of a stopped thread, taken by the same code that the probe runs.
#pragma once
#include "tracer/engine/state/state.h"

// Takes a snapshot at a site that the thread stands on, and emits it.
void snapshot_take(struct thread *thread, const struct site *site);

// Likewise runs a hook in the probe's place. The thread's ring must have been drained.
void snapshot_take_hook(struct thread *thread, table_ref hook);

// Notifies the observer that memory may have changed unseen. The thread stops at its next step, if
// the whole way needs that.
void snapshot_emit_unseen(struct thread *thread, enum unseen_cause cause);

// Emits the first record, or more. Returns their size; 0 if the first is damaged.
size_t snapshot_emit(struct thread *thread, struct record_series records);

// For a frame on the thread's stack. The snapshot is valid until the next of any kind.
bool snapshot_of_frame(struct thread *thread, const struct site *site,
                       const uint64_t registers[GENERAL_REGISTERS], struct snapshot *snapshot);
