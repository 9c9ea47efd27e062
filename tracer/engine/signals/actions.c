#include "tracer/engine/signals/actions.h"

#include "tracer/engine/access/injection.h"
#include "tracer/process/procfs.h"

#include <sys/syscall.h>

static const int guarded_signals[GUARDED_SIGNALS] = { SIGTRAP, SIGSEGV, SIGBUS };
static const uint64_t ignored = (uint64_t)SIG_IGN;

// Returns GUARDED_SIGNALS for any other signal.
static size_t index_of(uint64_t signal)
{
    size_t index = 0;
    while (index < GUARDED_SIGNALS && (uint64_t)guarded_signals[index] != signal)
        index++;
    return index;
}

const struct kernel_action *actions_of(const struct process *process, uint64_t signal)
{
    size_t index = index_of(signal);
    return index < GUARDED_SIGNALS ? &process->actions.guarded[index] : NULL;
}

bool actions_ignore_trap(const struct process *process)
{
    return process->actions.guarded[GUARDED_TRAP].handler == ignored;
}

static bool call_sigaction(struct thread *thread, int signal, struct kernel_action *action,
                           bool sets)
{
    struct injected_call call = { SYS_rt_sigaction,
                                  .arguments = { (uint64_t)signal, 0, 0, sizeof(action->mask) },
                                  .data = action, .data_size = sizeof(*action),
                                  .data_argument = sets ? 1 : 2 };
    return thread_inject(thread, &call) == 0;
}

bool actions_install(struct thread *thread, int signal, struct kernel_action action)
{
    return call_sigaction(thread, signal, &action, true);
}

bool actions_query(struct thread *thread, int signal, struct kernel_action *action)
{
    *action = (struct kernel_action){ 0 };
    return call_sigaction(thread, signal, action, false);
}

void actions_read(struct thread *thread)
{
    struct proc_status status;
    proc_status(thread->task.tid, &status);
    for (int i = 0; i < GUARDED_SIGNALS; i++) {
        uint64_t bit = SIGNAL_BIT(guarded_signals[i]);
        struct kernel_action *action = &thread->process->actions.guarded[i];
        *action = (struct kernel_action){ .handler = status.ignored & bit ? ignored : 0 };
        if (status.caught & bit || (i == GUARDED_TRAP && thread->space->tracer->is_attached))
            actions_query(thread, guarded_signals[i], action);
    }
}

void actions_keep(struct process *process, uint64_t signal, struct kernel_action action)
{
    size_t index = index_of(signal);
    if (index < GUARDED_SIGNALS)
        process->actions.guarded[index] = action;
}

void actions_note(struct process *process, int signal, struct kernel_action action)
{
    process->actions.owes_ignore |= signal == SIGTRAP && action.handler == ignored;
    actions_keep(process, (uint64_t)signal, action);
}

void actions_owe_ignore(struct process *process)
{
    process->actions.owes_ignore = true;
}

void actions_restore_ignore(struct thread *thread)
{
    struct process *process = thread->process;
    if (process->actions.owes_ignore && actions_ignore_trap(process))
        actions_install(thread, SIGTRAP, process->actions.guarded[GUARDED_TRAP]);
    process->actions.owes_ignore = false;
}

void actions_restore_trap(struct thread *thread)
{
    actions_install(thread, SIGTRAP, thread->process->actions.guarded[GUARDED_TRAP]);
    thread->process->actions.owes_ignore = false;
}

void actions_clone(struct process *child, const struct process *parent)
{
    child->actions = parent->actions;
}

void actions_copy_guarded(struct process *to, const struct process *from)
{
    memmove(to->actions.guarded, from->actions.guarded, sizeof(to->actions.guarded));
}
