#include "tracer/engine/access/limits.h"

#include "tracer/process/procfs.h"

#include <sys/syscall.h>

static const int resources[MEMORY_LIMITS] = {
    [LIMIT_ON_SIZE] = RLIMIT_AS, [LIMIT_ON_DATA] = RLIMIT_DATA
};

uint64_t limits_own_share(const struct space *space, int which)
{
    uint64_t total = 0;
    vector_each(region, &space->regions.list)
        total += which == LIMIT_ON_SIZE || region->is_data ? region->size : 0;
    return total;
}

static uint64_t raised(uint64_t limit, uint64_t share, uint64_t most)
{
    return limit >= most || most - limit < share ? most : limit + share;
}

// The hard limit stays where it was for as long as possible, since it can never be raised again.
static void set_in_kernel(const struct thread *thread, int which, uint64_t hard_share,
                          bool is_final)
{
    const struct kept_limit *kept = &thread->process->limits[which];
    struct rlimit real;
    if (!kept->is_kept || prlimit(thread->task.tid, resources[which], NULL, &real) < 0)
        return;
    if (is_final)
        real.rlim_max = raised(kept->value.rlim_max, hard_share, real.rlim_max);
    real.rlim_cur =
        raised(kept->value.rlim_cur, limits_own_share(thread->space, which), real.rlim_max);
    prlimit(thread->task.tid, resources[which], &real, NULL);
}

void limits_apply(const struct thread *thread)
{
    for (int which = 0; which < MEMORY_LIMITS; which++)
        set_in_kernel(thread, which, 0, false);
}

void limits_hand_over(const struct thread *thread)
{
    for (int which = 0; which < MEMORY_LIMITS; which++) {
        if (thread->process->limits[which].is_kept)
            set_in_kernel(thread, which, limits_own_share(thread->space, which), true);
        thread->process->limits[which].is_kept = false;
    }
}

void limits_clone(struct process *child, const struct process *parent)
{
    memcpy(child->limits, parent->limits, sizeof(child->limits));
}

bool limits_are_kept(const struct process *process)
{
    return process->limits[LIMIT_ON_SIZE].is_kept || process->limits[LIMIT_ON_DATA].is_kept;
}

struct soft_limit limits_read(const struct thread *thread, int which)
{
    const struct kept_limit *kept = &thread->process->limits[which];
    uint64_t enforced = proc_soft_limit(thread->task.tid, resources[which]);
    return (struct soft_limit){ enforced, kept->is_kept ? kept->value.rlim_cur : enforced };
}

// Which of MEMORY_LIMITS the thread's call is about, or -1. The C library uses only prlimit64.
static int limit_in_call(const struct thread *thread)
{
    const uint64_t *arguments = thread->syscall.arguments;
    pid_t target = (pid_t)arguments[0];
    bool is_own = thread->syscall.number == SYS_prlimit64 &&
                  (!target || target == thread->process->pid || target == thread->task.tid);
    for (int which = 0; is_own && which < MEMORY_LIMITS; which++)
        if ((int)arguments[1] == resources[which])
            return which;
    return -1;
}

// After these, ctrace may no longer be allowed to change the limits, or would not know them.
static bool ends_keeping(long number)
{
    return number == SYS_setrlimit || number == SYS_getrlimit || number == SYS_setuid ||
           number == SYS_setreuid || number == SYS_setresuid || number == SYS_setgid ||
           number == SYS_setregid || number == SYS_setresgid;
}

void limits_at_syscall_entry(struct thread *thread)
{
    const struct space *space = thread->space;
    int which = limit_in_call(thread);
    struct rlimit *wanted = &thread->limit_call.wanted, present;
    thread->limit_call.is_withheld = false;
    if (ends_keeping(thread->syscall.number))
        limits_hand_over(thread);
    const struct thread *target =
        thread->syscall.number == SYS_prlimit64 && which < 0
            ? map_get(&space->tracer->threads, thread->syscall.arguments[0])
            : NULL;
    if (target && target->process != thread->process)
        limits_hand_over(target);
    if (which < 0 || space->tracer->is_attached || space->mode.watch == WATCH_NOTHING ||
        !memory_read(&space->memory, thread->syscall.arguments[2], wanted, sizeof(*wanted)) ||
        prlimit(thread->task.tid, resources[which], NULL, &present) < 0)
        return;
    const struct kept_limit *kept = &thread->process->limits[which];
    thread->limit_call.is_withheld =
        wanted->rlim_cur <= wanted->rlim_max &&
        wanted->rlim_max <= (kept->is_kept ? kept->value : present).rlim_max;
    if (thread->limit_call.is_withheld)
        registers_set_syscall_argument(task_change_registers(&thread->task), 2, 0);
    else if (wanted->rlim_cur <= wanted->rlim_max) // Only the kernel can say who may raise it.
        set_in_kernel(thread, which, 0, true);
}

void limits_at_syscall_exit(struct thread *thread, long result)
{
    const uint64_t *arguments = thread->syscall.arguments;
    int which = limit_in_call(thread);
    if (thread->limit_call.is_withheld)
        registers_set_syscall_argument(task_change_registers(&thread->task), 2, arguments[2]);
    if (which < 0 || result != 0)
        return;
    struct kept_limit *kept = &thread->process->limits[which];
    if (kept->is_kept && arguments[3])
        memory_store(&thread->space->memory, arguments[3], &kept->value, sizeof(kept->value));
    if (thread->limit_call.is_withheld || (kept->is_kept && arguments[2]))
        *kept = (struct kept_limit){ true, thread->limit_call.wanted };
    limits_apply(thread);
    kept->is_kept &= kept->value.rlim_cur != RLIM_INFINITY;
}
