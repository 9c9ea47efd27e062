// Gathers what is known of a crash or a panic, and emits it.
#pragma once
#include "tracer/engine/state/state.h"

// The signal has ended the process, and the thread is at its exit stop. Returns whether this is the
// thread to report the crash with.
bool crash_is_due(const struct thread *thread, int signal);

// Emits the crash with its stack and its cause. The space's modules must be up to date.
void crash_emit(struct thread *thread, int signal);

// For the last thread of a process, if it has vanished before anyone has reported the crash.
void crash_emit_without_stack(struct thread *thread, int signal);

// For each thread of a process that a signal ends.
void crash_emit_thread_dump(struct thread *thread);

void crash_emit_panic(struct thread *thread, const char *message);
