#include "tracer/engine/attach/gates.h"

#include "tracer/cpu/routines.h"
#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/attach/rescue_signals.h"
#include "tracer/engine/trap_guard.h"
#include "tracer/plan/code/syscall_sites.h"

#include <errno.h>
#include <linux/sched.h>
#include <sys/syscall.h>

// The gate stands on the first of these bytes.
static void add_gate(struct space *space, uint64_t gate, const uint8_t *code, size_t size)
{
    static const uint8_t trap = TRAP_BYTE;
    uint8_t present[LONGEST_INSTRUCTION];
    if (!memory_read(&space->memory, gate, present, size) || memcmp(present, code, size) != 0 ||
        !rescue_cover_gate(space, gate, *code))
        return;
    memory_store(&space->memory, gate, &trap, sizeof(trap));
    vector_push(&space->gates, (struct gate){ gate, *code });
}

void gates_add(struct space *space, const struct module *module)
{
    address_list sites = { 0 };
    module_syscall_sites(module->plan, SYS_rt_sigprocmask, &sites);
    module_syscall_sites(module->plan, SYS_rt_sigaction, &sites);
    vector_each(site, &sites)
        add_gate(space, *site, syscall_instruction, SYSCALL_LENGTH);
    // Only the thread itself can make a clone, so this gate stands one instruction earlier.
    sites.count = 0;
    module_syscall_sites(module->plan, SYS_clone3, &sites);
    vector_each(site, &sites)
        add_gate(space, *site - sizeof(clone3_opening), clone3_opening, sizeof(clone3_opening));
    vector_free(&sites);
}

static void open_gate(const struct space *space, const struct gate *gate)
{
    memory_store(&space->memory, gate->address, &gate->original, TRAP_LENGTH);
}

void gates_remove(struct space *space)
{
    vector_each(gate, &space->gates)
        open_gate(space, gate);
}

void gates_forget_module(struct space *space, const struct module *module)
{
    for (size_t i = space->gates.count; i-- > 0;) {
        struct gate *gate = &space->gates.items[i];
        if (gate->address < module->plan->start || gate->address >= module->plan->end)
            continue;
        rescue_uncover_gate(space, gate->address, gate->original);
        vector_swap_remove(&space->gates, gate);
    }
}

// Returns false for a call that is not plain, which the kernel then has to answer.
static bool change_mask(struct thread *thread, const uint64_t *arguments, uint64_t next_pc)
{
    const struct space *space = thread->space;
    uint64_t old =
        task_signal_mask(&thread->task) | (thread->blocks_trap ? SIGNAL_BIT(SIGTRAP) : 0);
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
    if (!inject_mask(&space->injector, &space->memory, &thread->task, &after,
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

// Does all that may be done twice. Returns the call's result.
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
// then resets them through a gate, unless the child is to start in a control group.
static void pass_clone(struct thread *thread, const uint64_t *arguments, uint64_t call)
{
    uint64_t flags = 0;
    memory_read(&thread->space->memory, arguments[0], &flags, sizeof(flags));
    if (flags & CLONE_CLEAR_SIGHAND && !(flags & CLONE_INTO_CGROUP))
        return_from_call(thread, call + SYSCALL_LENGTH, -ENOSYS);
    else
        return_from_call(thread, call, SYS_clone3);
}

bool gates_serve(struct thread *thread)
{
    struct space *space = thread->space;
    uint64_t address = registers_pc(task_registers(&thread->task)) - TRAP_LENGTH;
    const struct gate *gate = NULL;
    vector_each(known, &space->gates)
        gate = known->address == address ? known : gate;
    if (!gate)
        return false;
    struct registers *registers = task_change_registers(&thread->task);
    uint64_t arguments[SYSCALL_ARGUMENTS];
    registers_set_pc(registers, address);
    registers_mark_trap_served(registers);
    registers_syscall_arguments(registers, arguments);
    trap_guard_repair(thread, SIGTRAP);
    // Before the call, its number is where its result will be.
    long number = thread->is_guarded ? registers_syscall_result(registers) : -1;
    if (gate->original == *clone3_opening)
        pass_clone(thread, arguments, address + sizeof(clone3_opening));
    else if (number == SYS_rt_sigaction && space->rescue)
        change_action(thread, arguments, address + SYSCALL_LENGTH);
    else if (number != SYS_rt_sigprocmask ||
             !change_mask(thread, arguments, address + SYSCALL_LENGTH))
        open_gate(space, gate);
    return true;
}
