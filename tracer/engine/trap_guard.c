#include "tracer/engine/trap_guard.h"

#include "tracer/engine/attach/rescue_signals.h"
#include "tracer/process/procfs.h"

#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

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
                                  .arguments = { (uint64_t)signal, 0, 0, sizeof(action->mask) },
                                  .data = action, .data_size = sizeof(*action),
                                  .data_argument = sets ? 1 : 2 };
    return thread_inject(thread, &call) == 0;
}

bool trap_guard_set_action(struct thread *thread, int signal, struct kernel_action action)
{
    return call_sigaction(thread, signal, &action, true);
}

bool trap_guard_get_action(struct thread *thread, int signal, struct kernel_action *action)
{
    *action = (struct kernel_action){ 0 };
    return call_sigaction(thread, signal, action, false);
}

void trap_guard_read_actions(struct thread *thread)
{
    struct proc_status status;
    proc_status(thread->task.tid, &status);
    for (int i = 0; i < GUARDED_SIGNALS; i++) {
        uint64_t bit = SIGNAL_BIT(guarded_signals[i]);
        struct kernel_action *action = &thread->process->actions[i];
        *action = (struct kernel_action){ .handler = status.ignored & bit ? ignored : 0 };
        if (status.caught & bit || (i == GUARDED_TRAP && thread->space->tracer->is_attached))
            trap_guard_get_action(thread, guarded_signals[i], action);
    }
}

void trap_guard_note_action(struct process *process, int signal, struct kernel_action action)
{
    process->owes_ignore |= signal == SIGTRAP && action.handler == ignored;
    struct kernel_action *kept = action_of(process, (uint64_t)signal);
    if (kept)
        *kept = action;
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

void trap_guard_handler_begins(struct thread *thread, const struct interruption *interruption)
{
    int signal = interruption->signal;
    struct kernel_action *action = action_of(thread->process, (uint64_t)signal);
    trap_guard_mask_changed(thread, thread->blocks_trap && !interruption->had_own_mask);
    trap_guard_apply(thread); // before the wrapper is skipped
    rescue_skip_wrapper(thread, signal);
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
    thread->withholds_action = false;
    if (thread->syscall.number == SYS_rt_sigaction &&
        memory_read(memory, arguments[1], &thread->new_action, sizeof(thread->new_action)))
        thread->withholds_action =
            thread->is_guarded && arguments[0] == SIGTRAP && thread->new_action.handler == ignored;
    if (thread->withholds_action)
        registers_set_syscall_argument(task_change_registers(&thread->task), 1, 0);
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
        memory_store(memory, old_address, &old, sizeof(old));
    }
    if (thread->syscall.arguments[1])
        trap_guard_mask_changed(thread, thread->blocks_trap && !thread->unblocks_trap);
}

static void after_sigaction(struct thread *thread)
{
    const uint64_t *arguments = thread->syscall.arguments;
    thread->process->owes_ignore |= thread->withholds_action;
    struct kernel_action *action = action_of(thread->process, arguments[0]);
    uint64_t rescue = thread->space->rescue;
    // Another thread's trap may have reset the kernel's action just now.
    if (action && arguments[2] && thread->is_guarded)
        memory_store(&thread->space->memory, arguments[2], action, sizeof(*action));
    if (action && arguments[1])
        *action = thread->new_action;
    // The rescue itself steps aside for a trap that is to be fatal.
    if (rescue && thread->syscall.pc - rescue >= RESCUE_SIZE)
        rescue_after_sigaction(thread);
    else if (thread->withholds_action)
        trap_guard_set_action(thread, SIGTRAP, (struct kernel_action){ 0 });
}

void trap_guard_at_syscall_exit(struct thread *thread, long result)
{
    if (thread->withholds_action)
        registers_set_syscall_argument(task_change_registers(&thread->task), 1,
                                       thread->syscall.arguments[1]);
    if (result == 0 && thread->syscall.number == SYS_rt_sigprocmask)
        after_sigprocmask(thread);
    else if (result == 0 && thread->syscall.number == SYS_rt_sigaction)
        after_sigaction(thread);
    thread->withholds_action = false;
}

static bool is_trap_ignored(const struct process *process)
{
    return process->actions[GUARDED_TRAP].handler == ignored;
}

bool trap_guard_ignores(const struct thread *thread, const siginfo_t *info)
{
    return thread->is_guarded && info->si_signo == SIGTRAP && info->si_code <= 0 &&
           !thread->blocks_trap && is_trap_ignored(thread->process);
}

void trap_guard_restore_ignore(struct thread *thread)
{
    struct process *process = thread->process;
    if (process->owes_ignore && is_trap_ignored(process))
        trap_guard_set_action(thread, SIGTRAP, process->actions[GUARDED_TRAP]);
    process->owes_ignore = false;
}

void trap_guard_apply(struct thread *thread)
{
    bool guards = space_is_guarded(thread->space);
    if (!guards && !thread->is_guarded)
        return;
    if (!thread->is_guarded)
        read_mask(thread);
    if (!guards)
        trap_guard_restore_ignore(thread);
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
        rescue_take_trap(thread);
    else if (signal == SIGTRAP && is_trap_ignored(thread->process))
        thread->process->owes_ignore = true;
    else if (!is_rescued && action->handler && (was_blocked || action->handler == ignored))
        trap_guard_set_action(thread, signal, *action);
}

// The address of the mask that the thread's latest call waits with, or 0.
static uint64_t own_mask(const struct thread *thread)
{
    const uint64_t *arguments = thread->syscall.arguments;
    uint64_t address;
    switch (thread->syscall.number) {
    case SYS_rt_sigsuspend:
        return arguments[0];
    case SYS_ppoll:
        return arguments[3];
    case SYS_epoll_pwait:
    case SYS_epoll_pwait2:
        return arguments[4];
    case SYS_pselect6: // out of registers, so its last argument leads to the address
        return memory_read(&thread->space->memory, arguments[5], &address, sizeof(address))
                   ? address
                   : 0;
    default:
        return 0;
    }
}

// Only a call that was interrupted keeps its mask until the signal is delivered.
bool trap_guard_has_own_mask(struct thread *thread)
{
    const struct registers *registers = task_registers(&thread->task);
    return registers_syscall(registers) == thread->syscall.number &&
           (registers_syscall_result(registers) == -EINTR ||
            registers_syscall_restarts(registers)) &&
           own_mask(thread);
}

void trap_guard_requeue(struct thread *thread, const siginfo_t *info)
{
    if (info->si_pid != getpid())
        thread->merged_trap = *info;
    syscall(SYS_tgkill, thread->process->pid, thread->task.tid, SIGTRAP);
}

bool trap_guard_admits_trap(struct thread *thread, siginfo_t *info)
{
    if (info->si_pid == getpid() && thread->merged_trap.si_signo) {
        *info = thread->merged_trap;
        task_set_signal_info(&thread->task, info);
    }
    if (!thread->blocks_trap || trap_guard_has_own_mask(thread))
        return true;
    thread->has_pending_trap = true;
    trap_guard_apply(thread);
    return false;
}
