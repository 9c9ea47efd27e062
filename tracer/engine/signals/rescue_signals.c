#include "tracer/engine/signals/rescue_signals.h"

#include "tracer/cpu/signal_frame.h"
#include "tracer/engine/signals/actions.h"
#include "tracer/process/procfs.h"

static uint64_t handler_slot(uint64_t rescue, int signal)
{
    return rescue + RESCUE_DATA_OFFSET + offsetof(struct rescue_data, handlers) +
           (uint64_t)signal * sizeof(uint64_t);
}

// Replaces the rescue's wrapper by the handler behind it. Returns false for any other address.
static bool unwrap(const struct space *space, uint64_t rescue, int signal, uint64_t *handler)
{
    return rescue && *handler == rescue + RESCUE_WRAPPER_OFFSET &&
           memory_read(&space->memory, handler_slot(rescue, signal), handler, sizeof(*handler));
}

// The child of a vfork has actions of its own, but the rescue's notes are its parent's.
static bool owns_rescue(const struct thread *thread)
{
    return thread->process == thread->space->threads.items[0]->process;
}

// Returns false if it leaves the action alone.
static bool wrap(struct thread *thread, int signal, struct kernel_action action)
{
    const struct space *space = thread->space;
    if (action.handler <= (uint64_t)SIG_IGN || !owns_rescue(thread) ||
        !memory_write(&space->memory, handler_slot(space->rescue.address, signal), &action.handler,
                      sizeof(action.handler)))
        return false;
    action.handler = space->rescue.address + RESCUE_WRAPPER_OFFSET;
    return actions_install(thread, signal, action);
}

bool rescue_take_trap(struct thread *thread)
{
    const struct space *space = thread->space;
    const struct kernel_action *own = &thread->process->actions.guarded[GUARDED_TRAP];
    // The program's handler is called from the rescue, and so runs with these flags and this mask.
    uint64_t flags =
        own->handler > (uint64_t)SIG_IGN ? own->flags & ~(uint64_t)SA_RESETHAND : SA_RESTART;
    struct kernel_action action = { .handler = space->rescue.address + RESCUE_HANDLER_OFFSET,
                                    .flags = flags | SA_SIGINFO | action_has_restorer,
                                    .restorer = space->rescue.address + RESCUE_RESTORER_OFFSET,
                                    .mask = own->mask };
    return (!owns_rescue(thread) ||
            memory_write(&space->memory, space->rescue.address + RESCUE_DATA_OFFSET, own,
                         sizeof(*own))) &&
           actions_install(thread, SIGTRAP, action);
}

// Reads the action of the next signal after *signal that has a handler, SIGTRAP aside.
static bool next_handler(struct thread *thread, const struct proc_status *status, int *signal,
                         struct kernel_action *action)
{
    while (++*signal < RESCUE_SIGNALS)
        if (*signal != SIGTRAP && status->caught & SIGNAL_BIT(*signal) &&
            actions_query(thread, *signal, action))
            return true;
    return false;
}

void rescue_wrap_handlers(struct thread *thread, uint64_t old_rescue)
{
    struct proc_status status;
    struct kernel_action action;
    proc_status(thread->task.tid, &status);
    for (int signal = 0; next_handler(thread, &status, &signal, &action);) {
        unwrap(thread->space, old_rescue, signal, &action.handler);
        wrap(thread, signal, action);
    }
}

void rescue_restore_actions(struct thread *thread)
{
    struct proc_status status;
    struct kernel_action action;
    proc_status(thread->task.tid, &status);
    for (int signal = 0; next_handler(thread, &status, &signal, &action);)
        if (unwrap(thread->space, thread->space->rescue.address, signal, &action.handler))
            actions_install(thread, signal, action);
    // Last, because the next ctrace finds the rescue by this.
    actions_restore_trap(thread);
}

struct kernel_action rescue_program_action(struct thread *thread, int signal)
{
    struct kernel_action action = thread->process->actions.guarded[GUARDED_TRAP];
    if (signal != SIGTRAP && actions_query(thread, signal, &action))
        unwrap(thread->space, thread->space->rescue.address, signal, &action.handler);
    return action;
}

void rescue_set_program_action(struct thread *thread, int signal, struct kernel_action action)
{
    actions_note(thread->process, signal, action);
    if (signal == SIGTRAP)
        rescue_take_trap(thread);
    else if (!wrap(thread, signal, action))
        actions_install(thread, signal, action);
}

void rescue_after_sigaction(struct thread *thread)
{
    const struct space *space = thread->space;
    int signal = (int)thread->syscall.arguments[0];
    uint64_t old_address = thread->syscall.arguments[2], old_handler;
    if (old_address &&
        memory_read(&space->memory, old_address, &old_handler, sizeof(old_handler)) &&
        unwrap(space, space->rescue.address, signal, &old_handler))
        memory_store(&space->memory, old_address, &old_handler, sizeof(old_handler));
    if (thread->syscall.arguments[1] && signal == SIGTRAP)
        rescue_take_trap(thread);
    else if (thread->syscall.arguments[1])
        wrap(thread, signal, thread->guard.new_action);
}

void rescue_skip_wrapper(struct thread *thread, int signal)
{
    uint64_t pc = registers_pc(task_registers(&thread->task));
    if (unwrap(thread->space, thread->space->rescue.address, signal, &pc))
        registers_set_pc(task_change_registers(&thread->task), pc);
}
