// What ctrace maps in a program counts against the program's limits, and limits.h cannot make up
// for a hard limit that was inherited, or for that on locked memory. So if a call fails only for
// ctrace's memory, ctrace sheds some and has the call made again: first what only the probe needs,
// and then all of it, which ends the recording.
#pragma once
#include "tracer/engine/state/state.h"

// Returns true if the thread is to make the call again. May inject calls.
bool footprint_at_syscall_exit(struct thread *thread, long result);

// Returns true if this fault came from a stack that could not grow, and is to be tried again.
bool footprint_at_fault(struct thread *thread, const siginfo_t *info);

// Whether the program has limits, or may get some, so that its calls must not go unwatched while
// ctrace has memory in it.
bool footprint_matters(const struct space *space);

// The space is no longer watched, so ctrace would not see it run into a limit. If that can happen,
// this asks to shed all.
void footprint_before_unwatched(struct space *space);

// Sheds what is wanted. All threads are parked, and the engine or the watch is changed.
void footprint_shed(struct space *space, struct thread *helper);

// For a child that is recorded after its parent has shed all. Returns false if there is no room.
bool footprint_regain(struct thread *child);
