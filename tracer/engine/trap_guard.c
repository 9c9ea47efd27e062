#include "tracer/engine/trap_guard.h"

#include "tracer/engine/rescue.h"
#include "tracer/process/procfs.h"

#include <sys/syscall.h>

static const int guarded_signals[GUARDED_SIGNALS] = { SIGTRAP, SIGSEGV, SIGBUS };
static const uint64_t trap_bit = SIGNAL_BIT(SIGTRAP);
static const uint64_t ignored = (uint64_t)SIG_IGN;

static struct kernel_action *action_of(struct process *process, uint64_t signal)
{
    for (int i = 0; i < GUARDED_SIGNALS; i++)
        if ((uint64_t)guarded_signals[i] == signal)
            return &process->actions[i];
    return NULL;
}

static bool call_sigaction(struct thread *thread, int signal, struct kernel_action *action,
                           bool sets)
{
    struct injected_call call = { SYS_rt_sigaction,
                                  { (uint64_t)signal, 0, 0, sizeof(action->mask) },
                                  action,
                                  sizeof(*action),
                                  sets ? 1 : 2 };
    return thread_inject(thread, &call) == 0;
}

bool trap_guard_set_action(struct thread *thread, int signal, struct kernel_action action)
{
    return call_sigaction(thread, signal, &action, true);
}

void trap_guard_read_actions(struct thread *thread)
{
    struct proc_status status;
    proc_status(thread->task.tid, &status);
    for (int i = 0; i < GUARDED_SIGNALS; i++) {
        uint64_t bit = SIGNAL_BIT(guarded_signals[i]);
        struct kernel_action *action = &thread->process->actions[i];
        *action = (struct kernel_action){ .handler = status.ignored & bit ? ignored : 0 };
        if (status.caught & bit)
            call_sigaction(thread, guarded_signals[i], action, false);
    }
}

static void read_mask(struct thread *thread)
{
    thread->mask = task_signal_mask(&thread->task);
    thread->blocks_trap |= (thread->mask & trap_bit) != 0;
    thread->has_pending_trap = false;
}

void trap_guard_mask_changed(struct thread *thread, bool still_blocks_trap)
{
    if (!thread->is_guarded)
        return;
    thread->blocks_trap = still_blocks_trap;
    read_mask(thread);
}

void trap_guard_handler_begins(struct thread *thread, int signal)
{
    struct kernel_action *action = action_of(thread->process, (uint64_t)signal);
    trap_guard_mask_changed(thread, thread->blocks_trap);
    if (!action || !(action->flags & SA_RESETHAND) || (signal == SIGTRAP && thread->space->rescue))
        return;
    action->handler = 0;
}

// The arguments are read now, as the call may write its answer over them.
void trap_guard_at_syscall_entry(struct thread *thread)
{
    const struct memory *memory = &thread->space->memory;
    const uint64_t *arguments = thread->syscall.arguments;
    uint64_t set = 0;
    if (thread->syscall.number == SYS_rt_sigaction && action_of(thread->process, arguments[0]))
        memory_read(memory, arguments[1], &thread->new_action, sizeof(thread->new_action));
    if (thread->syscall.number == SYS_rt_sigprocmask && thread->blocks_trap)
        thread->unblocks_trap =
            arguments[1] &&
            ((int)arguments[0] == SIG_SETMASK ||
             ((int)arguments[0] == SIG_UNBLOCK &&
              memory_read(memory, arguments[1], &set, sizeof(set)) && set & trap_bit));
}

static void after_sigprocmask(struct thread *thread)
{
    const struct memory *memory = &thread->space->memory;
    uint64_t old_address = thread->syscall.arguments[2], old;
    if (thread->blocks_trap && old_address && memory_read(memory, old_address, &old, sizeof(old))) {
        old |= trap_bit;
        memory_write(memory, old_address, &old, sizeof(old));
    }
    if (thread->syscall.arguments[1])
        trap_guard_mask_changed(thread, thread->blocks_trap && !thread->unblocks_trap);
}

static void after_sigaction(struct thread *thread)
{
    const uint64_t *arguments = thread->syscall.arguments;
    struct kernel_action *action = action_of(thread->process, arguments[0]);
    bool is_hidden = arguments[0] == SIGTRAP && thread->space->rescue;
    if (is_hidden && arguments[2])
        memory_write(&thread->space->memory, arguments[2], action, sizeof(*action));
    if (!action || !arguments[1])
        return;
    *action = thread->new_action;
    if (is_hidden)
        rescue_take_signal(thread);
}

void trap_guard_at_syscall_exit(struct thread *thread, long result)
{
    if (result == 0 && thread->syscall.number == SYS_rt_sigprocmask)
        after_sigprocmask(thread);
    else if (result == 0 && thread->syscall.number == SYS_rt_sigaction)
        after_sigaction(thread);
}

void trap_guard_apply(struct thread *thread)
{
    bool guards = space_is_patched(thread->space);
    if (!guards && !thread->is_guarded)
        return;
    if (!thread->is_guarded)
        read_mask(thread);
    bool really_blocks = thread->blocks_trap && (!guards || thread->has_pending_trap);
    if (really_blocks != ((thread->mask & trap_bit) != 0)) {
        thread->mask =
            (task_signal_mask(&thread->task) & ~trap_bit) | (really_blocks ? trap_bit : 0);
        task_set_signal_mask(&thread->task, thread->mask);
    }
    thread->is_guarded = guards;
    thread->blocks_trap &= guards;
}

void trap_guard_repair(struct thread *thread, int signal)
{
    const struct kernel_action *action = action_of(thread->process, (uint64_t)signal);
    bool is_rescued = signal == SIGTRAP && thread->space->rescue;
    bool was_blocked = thread->is_guarded && thread->mask & SIGNAL_BIT(signal);
    if (was_blocked)
        task_set_signal_mask(&thread->task, task_signal_mask(&thread->task) | SIGNAL_BIT(signal));
    if (is_rescued && was_blocked)
        rescue_take_signal(thread);
    else if (!is_rescued && action->handler && (was_blocked || action->handler == ignored))
        trap_guard_set_action(thread, signal, *action);
}

bool trap_guard_admits_trap(struct thread *thread)
{
    if (!thread->blocks_trap)
        return true;
    thread->has_pending_trap = true;
    trap_guard_apply(thread);
    return false;
}
