// Traps at the two functions through which a C++ program throws and a Rust program panics. They
// are there only while everything is watched, and never on attach, where no rescue covers them.
#pragma once
#include "tracer/engine/state/state.h"

// Sets or removes them, as the space's mode has it. Every running thread must have its trap guard
// on before they are set.
void throw_traps_update(struct space *space);

// The thread has just run into a trap. If it is one of these, emits the throw or the panic, and
// carries out the instruction that the trap has replaced.
bool throw_traps_serve(struct thread *thread);
