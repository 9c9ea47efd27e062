// The signals that ctrace itself gets. To the shell it stands for the program: a signal sent to
// ctrace alone is passed on, and when the terminal stops the program, ctrace stops too.
// In an attach, they mean "let go".
#pragma once
#include "tracer/engine/state/state.h"

// Blocks the signals, to wait for them later. Call it after the program has been forked.
struct relay *relay_create(void);
void relay_destroy(struct relay *relay);

// Sleeps until a signal arrives, a thread stops, or the time is up, and acts on the signal.
void relay_wait(struct tracer *tracer, uint64_t timeout);

// Passes on the signals that the program has not had by itself.
void relay_check(struct tracer *tracer, uint64_t now);

void relay_note_delivery(struct thread *thread, const siginfo_t *info);
void relay_note_stop(struct thread *thread, int signal);

// Whether it is one of those with which a user or a supervisor ends a program.
bool signal_asks_to_end(int signal);
