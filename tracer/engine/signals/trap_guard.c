#include "tracer/engine/signals/trap_guard.h"

#include "base/assertion.h"
#include "tracer/engine/signals/actions.h"
#include "tracer/engine/signals/rescue_signals.h"
#include "tracer/probe/rescue.h"

#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

static const uint64_t trap_bit = SIGNAL_BIT(SIGTRAP);
static const uint64_t ignored = (uint64_t)SIG_IGN;

static void read_mask(struct thread *thread)
{
    thread->guard.mask = task_signal_mask(&thread->task);
    thread->guard.blocks_trap |= (thread->guard.mask & trap_bit) != 0;
    thread->guard.has_pending_trap = false;
}

void trap_guard_mask_changed(struct thread *thread, bool still_blocks_trap)
{
    if (!thread->guard.is_on)
        return;
    thread->guard.blocks_trap = still_blocks_trap;
    read_mask(thread);
}

void trap_guard_handler_begins(struct thread *thread, const struct interruption *interruption)
{
    int signal = interruption->signal;
    const struct kernel_action *action = actions_of(thread->process, (uint64_t)signal);
    trap_guard_mask_changed(thread, thread->guard.blocks_trap && !interruption->had_own_mask);
    trap_guard_apply(thread); // before the wrapper is skipped
    rescue_skip_wrapper(thread, signal);
    if (!action || !(action->flags & SA_RESETHAND) ||
        (signal == SIGTRAP && thread->space->rescue.address))
        return;
    struct kernel_action reset = *action;
    reset.handler = 0;
    actions_keep(thread->process, (uint64_t)signal, reset);
}

// The arguments are read now, as the call may write its answer over them.
void trap_guard_at_syscall_entry(struct thread *thread)
{
    const struct memory *memory = &thread->space->memory;
    const uint64_t *arguments = thread->syscall.arguments;
    uint64_t set = 0;
    thread->guard.withholds_action = false;
    if (thread->syscall.number == SYS_rt_sigaction &&
        memory_read(memory, arguments[1], &thread->guard.new_action,
                    sizeof(thread->guard.new_action)))
        thread->guard.withholds_action = thread->guard.is_on && arguments[0] == SIGTRAP &&
                                         thread->guard.new_action.handler == ignored;
    if (thread->guard.withholds_action)
        registers_set_syscall_argument(task_change_registers(&thread->task), 1, 0);
    if (thread->syscall.number == SYS_rt_sigprocmask && thread->guard.blocks_trap)
        thread->guard.unblocks_trap =
            arguments[1] &&
            ((int)arguments[0] == SIG_SETMASK ||
             ((int)arguments[0] == SIG_UNBLOCK &&
              memory_read(memory, arguments[1], &set, sizeof(set)) && set & trap_bit));
}

static void after_sigprocmask(struct thread *thread)
{
    const struct memory *memory = &thread->space->memory;
    uint64_t old_address = thread->syscall.arguments[2], old;
    if (thread->guard.blocks_trap && old_address &&
        memory_read(memory, old_address, &old, sizeof(old))) {
        old |= trap_bit;
        memory_store(memory, old_address, &old, sizeof(old));
    }
    if (thread->syscall.arguments[1])
        trap_guard_mask_changed(thread, thread->guard.blocks_trap && !thread->guard.unblocks_trap);
}

static void after_sigaction(struct thread *thread)
{
    const uint64_t *arguments = thread->syscall.arguments;
    if (thread->guard.withholds_action)
        actions_owe_ignore(thread->process);
    const struct kernel_action *action = actions_of(thread->process, arguments[0]);
    uint64_t rescue = thread->space->rescue.address;
    // Another thread's trap may have reset the kernel's action just now.
    if (action && arguments[2] && thread->guard.is_on)
        memory_store(&thread->space->memory, arguments[2], action, sizeof(*action));
    if (arguments[1])
        actions_keep(thread->process, arguments[0], thread->guard.new_action);
    // The rescue itself steps aside for a trap that is to be fatal.
    if (rescue && thread->syscall.pc - rescue >= RESCUE_SIZE)
        rescue_after_sigaction(thread);
    else if (thread->guard.withholds_action)
        actions_install(thread, SIGTRAP, (struct kernel_action){ 0 });
}

void trap_guard_at_syscall_exit(struct thread *thread, long result)
{
    if (thread->guard.withholds_action)
        registers_set_syscall_argument(task_change_registers(&thread->task), 1,
                                       thread->syscall.arguments[1]);
    if (result == 0 && thread->syscall.number == SYS_rt_sigprocmask)
        after_sigprocmask(thread);
    else if (result == 0 && thread->syscall.number == SYS_rt_sigaction)
        after_sigaction(thread);
    thread->guard.withholds_action = false;
}

bool trap_guard_ignores(const struct thread *thread, const siginfo_t *info)
{
    return thread->guard.is_on && info->si_signo == SIGTRAP && info->si_code <= 0 &&
           !thread->guard.blocks_trap && actions_ignore_trap(thread->process);
}

void trap_guard_apply(struct thread *thread)
{
    bool guards = space_is_guarded(thread->space);
    if (!guards && !thread->guard.is_on)
        return;
    if (!thread->guard.is_on)
        read_mask(thread);
    if (!guards)
        actions_restore_ignore(thread);
    bool really_blocks = thread->guard.blocks_trap && (!guards || thread->guard.has_pending_trap);
    if (really_blocks != ((thread->guard.mask & trap_bit) != 0)) {
        thread->guard.mask =
            (task_signal_mask(&thread->task) & ~trap_bit) | (really_blocks ? trap_bit : 0);
        task_set_signal_mask(&thread->task, thread->guard.mask);
    }
    thread->guard.is_on = guards;
    thread->guard.blocks_trap &= guards;
}

void trap_guard_repair(struct thread *thread, int signal)
{
    const struct kernel_action *action = actions_of(thread->process, (uint64_t)signal);
    bool is_rescued = signal == SIGTRAP && thread->space->rescue.address;
    bool was_blocked = thread->guard.is_on && thread->guard.mask & SIGNAL_BIT(signal);
    if (was_blocked)
        task_set_signal_mask(&thread->task, task_signal_mask(&thread->task) | SIGNAL_BIT(signal));
    if (is_rescued && was_blocked)
        rescue_take_trap(thread);
    else if (signal == SIGTRAP && actions_ignore_trap(thread->process))
        actions_owe_ignore(thread->process);
    else if (!is_rescued && action->handler && (was_blocked || action->handler == ignored))
        actions_install(thread, signal, *action);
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
        thread->guard.merged_trap = *info;
    syscall(SYS_tgkill, thread->process->pid, thread->task.tid, SIGTRAP);
}

bool trap_guard_admits_trap(struct thread *thread, siginfo_t *info)
{
    if (info->si_pid == getpid() && thread->guard.merged_trap.si_signo) {
        *info = thread->guard.merged_trap;
        task_set_signal_info(&thread->task, info);
    }
    if (!thread->guard.blocks_trap || trap_guard_has_own_mask(thread))
        return true;
    thread->guard.has_pending_trap = true;
    trap_guard_apply(thread);
    return false;
}

void trap_guard_block(struct thread *thread, int signal)
{
    ASSERT(thread->guard.is_on);
    thread->guard.mask |= SIGNAL_BIT(signal);
    task_set_signal_mask(&thread->task, thread->guard.mask);
}

void trap_guard_unblock(struct thread *thread, int signal)
{
    thread->guard.mask = task_signal_mask(&thread->task) & ~SIGNAL_BIT(signal);
    task_set_signal_mask(&thread->task, thread->guard.mask);
}

void trap_guard_clone(struct thread *child, const struct thread *parent)
{
    child->guard.is_on = parent->guard.is_on;
    child->guard.blocks_trap = parent->guard.blocks_trap;
    child->guard.mask = parent->guard.mask;
}
