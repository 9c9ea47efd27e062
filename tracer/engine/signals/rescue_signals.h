// The rescue stands in front of an attached process's signal handlers, and the program does not see
// it there. For SIGTRAP it is the handler. The others get its wrapper, since they may run with
// SIGTRAP blocked: ctrace steps over the wrapper, and without ctrace it takes the breakpoints out.
// All but the last need a space that has a rescue, and inject calls.
#pragma once
#include "tracer/engine/state/state.h"
#include "tracer/probe/rescue.h"

// Makes the rescue the handler of SIGTRAP, in front of the program's own action.
bool rescue_take_trap(struct thread *thread);

// `old_rescue` is that of a ctrace that was killed, whose wrappers are replaced; or 0.
void rescue_wrap_handlers(struct thread *thread, uint64_t old_rescue);
void rescue_restore_actions(struct thread *thread);

// An action as the program is to see it.
struct kernel_action rescue_program_action(struct thread *thread, int signal);
void rescue_set_program_action(struct thread *thread, int signal, struct kernel_action action);

// The program has made a successful rt_sigaction.
void rescue_after_sigaction(struct thread *thread);

// The thread is at the start of a handler.
void rescue_skip_wrapper(struct thread *thread, int signal);
