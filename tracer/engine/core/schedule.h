// When the loop has to wake up, and when the tracer lets go of all processes.
#pragma once
#include "tracer/engine/state/state.h"

void schedule_init(struct tracer *tracer);
void schedule_wake_by(struct tracer *tracer, uint64_t when);

// Whether `deadline` has come. If not, the tracer will wake for it.
bool schedule_is_due(struct tracer *tracer, uint64_t deadline, uint64_t now);

// The loop is about to look at every deadline, and those that are still ahead will be set again.
void schedule_clear_wake(struct tracer *tracer);

void schedule_let_go_by(struct tracer *tracer, uint64_t when);
void schedule_note_letting_go(struct tracer *tracer);

// Starts the time for which other processes are followed after the first has ended.
void schedule_note_first_ended(struct tracer *tracer);

// The observer, for a call that may add to the trace. A tick is then due.
const struct observer *observer_for_event(const struct thread *thread);
void schedule_note_tick(struct tracer *tracer);
