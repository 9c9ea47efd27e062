#include "tracer/engine/attach/intercepts.h"

#include "tracer/cpu/routines.h"
#include "tracer/cpu/syscalls.h"
#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/signals/rescue_signals.h"
#include "tracer/engine/signals/trap_guard.h"
#include "tracer/plan/code/syscall_sites.h"
#include "tracer/probe/rescue.h"

#include <errno.h>
#include <linux/sched.h>
#include <sys/syscall.h>

// The intercept stands on the first of these bytes.
static void add_intercept(struct space *space, uint64_t intercept, const uint8_t *code, size_t size)
{
    static const uint8_t trap = TRAP_BYTE;
    uint8_t present[LONGEST_INSTRUCTION];
    if (!memory_read(&space->memory, intercept, present, size) ||
        memcmp(present, code, size) != 0 || !rescue_cover_intercept(space, intercept, *code))
        return;
    memory_store(&space->memory, intercept, &trap, sizeof(trap));
    vector_push(&space->intercepts, (struct intercept){ intercept, *code });
}

void intercepts_add(struct space *space, const struct module *module)
{
    address_list sites = { 0 };
    module_syscall_sites(module->plan, SYS_rt_sigprocmask, &sites);
    module_syscall_sites(module->plan, SYS_rt_sigaction, &sites);
    vector_each(site, &sites)
        add_intercept(space, *site, syscall_instruction, SYSCALL_LENGTH);
    // Only the thread itself can make a clone, so this intercept stands one instruction earlier.
    sites.count = 0;
    module_syscall_sites(module->plan, SYS_clone3, &sites);
    vector_each(site, &sites)
        add_intercept(space, *site - sizeof(clone3_opening), clone3_opening,
                      sizeof(clone3_opening));
    vector_free(&sites);
}

static void lift(const struct space *space, const struct intercept *intercept)
{
    memory_store(&space->memory, intercept->address, &intercept->original, TRAP_LENGTH);
}

void intercepts_remove(struct space *space)
{
    vector_each(intercept, &space->intercepts)
        lift(space, intercept);
}

void intercepts_forget_module(struct space *space, const struct module *module)
{
    for (size_t i = space->intercepts.count; i-- > 0;) {
        struct intercept *intercept = &space->intercepts.items[i];
        if (intercept->address < module->plan->start || intercept->address >= module->plan->end)
            continue;
        rescue_uncover_intercept(space, intercept->address, intercept->original);
        vector_swap_remove(&space->intercepts, intercept);
    }
}

// Returns false for a call that is not plain, which the kernel then has to answer.
static bool change_mask(struct thread *thread, const uint64_t *arguments, uint64_t next_pc)
{
    const struct space *space = thread->space;
    uint64_t old =
        task_signal_mask(&thread->task) | (thread->guard.blocks_trap ? SIGNAL_BIT(SIGTRAP) : 0);
    uint64_t set = 0;
    int how = arguments[1] ? (int)arguments[0] : SIG_BLOCK;
    if (arguments[3] != sizeof(set) || how < SIG_BLOCK || how > SIG_SETMASK ||
        (arguments[1] && !memory_read(&space->memory, arguments[1], &set, sizeof(set))) ||
        (arguments[2] && !memory_write(&space->memory, arguments[2], &old, sizeof(old))))
        return false;
    uint64_t mask = how == SIG_BLOCK ? old | set : how == SIG_UNBLOCK ? old & ~set : set;
    struct registers after = *task_registers(&thread->task);
    registers_set_pc(&after, next_pc);
    registers_set_syscall_result(&after, 0);
    if (!inject_mask(&space->injection.injector, &space->memory, &thread->task, &after,
                     mask & ~SIGNAL_BIT(SIGTRAP)))
        return false;
    trap_guard_mask_changed(thread, mask & SIGNAL_BIT(SIGTRAP));
    return true;
}

static void return_from_call(struct thread *thread, uint64_t next_pc, long result)
{
    registers_set_pc(task_change_registers(&thread->task), next_pc);
    registers_set_syscall_result(task_change_registers(&thread->task), result);
}

// Does the part of rt_sigaction that is harmless to repeat if ctrace is killed. Returns the call's
// result.
static long read_actions(struct thread *thread, const uint64_t *arguments,
                         struct kernel_action *wanted)
{
    const struct memory *memory = &thread->space->memory;
    int signal = (int)arguments[0];
    struct kernel_action old;
    if (arguments[3] != sizeof(old.mask) || signal < 1 || signal >= RESCUE_SIGNALS ||
        (arguments[1] && (signal == SIGKILL || signal == SIGSTOP)))
        return -EINVAL;
    if (arguments[1] && !memory_read(memory, arguments[1], wanted, sizeof(*wanted)))
        return -EFAULT;
    if (!arguments[2])
        return 0;
    old = rescue_program_action(thread, signal);
    return memory_write(memory, arguments[2], &old, sizeof(old)) ? 0 : -EFAULT;
}

// The thread gets its new registers together with the injected call, which it can finish alone.
static void change_action(struct thread *thread, const uint64_t *arguments, uint64_t next_pc)
{
    struct kernel_action wanted = { 0 };
    long result = read_actions(thread, arguments, &wanted);
    return_from_call(thread, next_pc, result);
    if (result == 0 && arguments[1])
        rescue_set_program_action(thread, (int)arguments[0], wanted);
}

// A child that starts without handlers has no rescue. The C library can do without clone3(), and
// then resets them through an intercept, unless the child is to start in a control group.
static void pass_clone(struct thread *thread, const uint64_t *arguments, uint64_t call)
{
    uint64_t flags = 0;
    memory_read(&thread->space->memory, arguments[0], &flags, sizeof(flags));
    if (flags & CLONE_CLEAR_SIGHAND && !(flags & CLONE_INTO_CGROUP)) {
        return_from_call(thread, call + SYSCALL_LENGTH, -ENOSYS);
        return;
    }
    registers_set_pc(task_change_registers(&thread->task), call);
    registers_set_next_syscall(task_change_registers(&thread->task), SYS_clone3);
}

bool intercepts_serve(struct thread *thread)
{
    struct space *space = thread->space;
    uint64_t address = registers_pc(task_registers(&thread->task)) - TRAP_LENGTH;
    const struct intercept *intercept = NULL;
    vector_each(known, &space->intercepts)
        intercept = known->address == address ? known : intercept;
    if (!intercept)
        return false;
    struct registers *registers = task_change_registers(&thread->task);
    uint64_t arguments[SYSCALL_ARGUMENTS];
    registers_set_pc(registers, address);
    registers_mark_trap_served(registers);
    registers_syscall_arguments(registers, arguments);
    trap_guard_repair(thread, SIGTRAP);
    long number = thread->guard.is_on ? registers_next_syscall(registers) : -1;
    if (intercept->original == *clone3_opening)
        pass_clone(thread, arguments, address + sizeof(clone3_opening));
    else if (number == SYS_rt_sigaction && space->rescue.address)
        change_action(thread, arguments, address + SYSCALL_LENGTH);
    else if (number != SYS_rt_sigprocmask ||
             !change_mask(thread, arguments, address + SYSCALL_LENGTH))
        lift(space, intercept);
    return true;
}

intercept_list intercepts_clone(const intercept_list *parent)
{
    intercept_list intercepts = { 0 };
    vector_each(intercept, parent)
        vector_push(&intercepts, *intercept);
    return intercepts;
}

void intercepts_free(struct space *space)
{
    vector_free(&space->intercepts);
}
