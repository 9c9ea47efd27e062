#include "tracer/process/task.h"

#include "base/alloc.h"
#include "tracer/cpu/register_access.h"
#include "tracer/process/stop.h"

#include <errno.h>
#include <string.h>
#include <sys/ptrace.h>

// Without TRACESYSGOOD, a system call stop that a dead tracer leaves behind becomes a real SIGTRAP.
static const long options = PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK |
                            PTRACE_O_TRACECLONE | PTRACE_O_TRACEEXEC | PTRACE_O_TRACEEXIT;

int task_seize(pid_t tid, bool dies_with_tracer)
{
    long wanted = options | (dies_with_tracer ? PTRACE_O_EXITKILL : 0);
    return ptrace(PTRACE_SEIZE, tid, NULL, wanted) < 0 ? errno : 0;
}

void task_outlive_tracer(const struct task *task)
{
    ptrace(PTRACE_SETOPTIONS, task->tid, NULL, options);
}

void task_interrupt(const struct task *task)
{
    ptrace(PTRACE_INTERRUPT, task->tid, NULL, NULL);
}

const struct registers *task_registers(struct task *task)
{
    if (!task->has_registers)
        registers_fetch(task->tid, &task->registers);
    task->has_registers = true;
    return &task->registers;
}

struct registers *task_change_registers(struct task *task)
{
    task_registers(task);
    task->registers_changed = true;
    return &task->registers;
}

static void write_registers(struct task *task)
{
    if (task->registers_changed)
        registers_store(task->tid, &task->registers);
    task->registers_changed = false;
}

const struct registers *task_accepted_registers(struct task *task)
{
    write_registers(task);
    task->has_registers = false;
    return task_registers(task);
}

void task_vector_state(const struct task *task, uint8_t image[VECTOR_STATE_SIZE])
{
    registers_fetch_vector_state(task->tid, image);
}

void task_settle(struct task *task)
{
    struct stop stop;
    write_registers(task);
    if (stop_wait(task->tid, STOP_PEEK, &stop) && stop.kind < STOP_EXEC)
        stop_wait(task->tid, STOP_TAKE, &stop);
}

static bool let_run(struct task *task, enum __ptrace_request request, int signal)
{
    write_registers(task);
    task->has_registers = false;
    return ptrace(request, task->tid, NULL, (long)signal) == 0;
}

bool task_resume(struct task *task, enum task_run how, int signal)
{
    static const enum __ptrace_request requests[] = {
        [RUN_FREELY] = PTRACE_CONT,
        [RUN_TO_SYSCALL] = PTRACE_SYSCALL,
        [RUN_ONE_INSTRUCTION] = PTRACE_SINGLESTEP,
        [RUN_STAY_STOPPED] = PTRACE_LISTEN,
    };
    return let_run(task, requests[how], signal);
}

bool task_detach(struct task *task)
{
    return let_run(task, PTRACE_DETACH, 0);
}

bool task_is_dying(const struct task *task)
{
    siginfo_t info;
    return ptrace(PTRACE_GETSIGINFO, task->tid, NULL, &info) < 0 ||
           info.si_code >> 8 == PTRACE_EVENT_EXIT;
}

unsigned long task_event_message(const struct task *task)
{
    unsigned long message = 0;
    ptrace(PTRACE_GETEVENTMSG, task->tid, NULL, &message);
    return message;
}

siginfo_t task_signal_info(const struct task *task)
{
    siginfo_t info = { 0 };
    ptrace(PTRACE_GETSIGINFO, task->tid, NULL, &info);
    return info;
}

void task_set_signal_info(const struct task *task, const siginfo_t *info)
{
    ptrace(PTRACE_SETSIGINFO, task->tid, NULL, info);
}

uint64_t task_signal_mask(const struct task *task)
{
    uint64_t mask = 0;
    ptrace(PTRACE_GETSIGMASK, task->tid, sizeof(mask), &mask);
    return mask;
}

void task_set_signal_mask(const struct task *task, uint64_t mask)
{
    ptrace(PTRACE_SETSIGMASK, task->tid, sizeof(mask), &mask);
}

bool task_has_pending_fault(const struct task *task)
{
    const uint64_t faults = SIGNAL_BIT(SIGTRAP) | SIGNAL_BIT(SIGSEGV) | SIGNAL_BIT(SIGBUS) |
                            SIGNAL_BIT(SIGILL) | SIGNAL_BIT(SIGFPE);
    siginfo_t queued[16];
    struct __ptrace_peeksiginfo_args part = { .nr = COUNT_OF(queued) };
    for (long count; (count = ptrace(PTRACE_PEEKSIGINFO, task->tid, &part, queued)) > 0;
         part.off += (uint64_t)count)
        for (long i = 0; i < count; i++)
            if (SIGNAL_BIT(queued[i].si_signo) & faults & ~task_signal_mask(task))
                return true;
    return false;
}

void task_kill_child(pid_t pid)
{
    kill(pid, SIGKILL);
    for (struct stop stop; stop_wait(pid, STOP_BLOCK, &stop) &&
                           (stop.kind != STOP_GONE || stop_is_misreported(&stop));)
        ptrace(PTRACE_CONT, pid, NULL, NULL);
}
