#include "tracer/engine/syscalls/footprint.h"

#include "base/alloc.h"
#include "tracer/cpu/syscalls.h"
#include "tracer/engine/access/limits.h"
#include "tracer/engine/access/regions.h"
#include "tracer/engine/capture/rings.h"
#include "tracer/engine/code/areas.h"
#include "tracer/engine/code/patching.h"
#include "tracer/engine/code/wake_stubs.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/memory/block_table.h"
#include "tracer/engine/memory/heap_status.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/syscall.h>

// By how much the call would have made the process grow, if it has failed for want of memory.
static uint64_t refused_growth(const struct syscall *call, long result)
{
    const uint64_t *arguments = call->arguments;
    struct shmid_ds segment;
    if (call->number == SYS_brk && arguments[0] > (uint64_t)result)
        return PAGE_ROUNDED(arguments[0]) - PAGE_ROUNDED(result);
    if (result != -ENOMEM)
        return 0;
    if (call->number == SYS_mmap || call->number == SYS_mprotect)
        return PAGE_ROUNDED(arguments[1]);
    if (call->number == SYS_mremap && arguments[2] > arguments[1])
        return PAGE_ROUNDED(arguments[2]) - PAGE_ROUNDED(arguments[1]);
    if (call->number == SYS_shmat && shmctl((int)arguments[0], IPC_STAT, &segment) == 0)
        return PAGE_ROUNDED(segment.shm_segsz);
    return 0;
}

static bool fits_only_alone(uint64_t wanted, uint64_t own_share, struct soft_limit limit)
{
    return wanted > limit.enforced && wanted - own_share <= limit.believed;
}

static bool is_in_the_way(const struct thread *thread, uint64_t growth, bool locks_all)
{
    const struct space *space = thread->space;
    struct proc_status status;
    if (!space->regions.list.count || space->footprint.shed == SHED_ALL ||
        space->injection.is_filtered || space->mode.phase == SPACE_RELEASED ||
        !proc_status(thread->task.tid, &status))
        return false;
    uint64_t own_size = limits_own_share(space, LIMIT_ON_SIZE);
    if (locks_all) {
        uint64_t limit = proc_soft_limit(thread->task.tid, RLIMIT_MEMLOCK);
        return fits_only_alone(status.size, own_size, (struct soft_limit){ limit, limit });
    }
    return fits_only_alone(status.size + growth, own_size, limits_read(thread, LIMIT_ON_SIZE)) ||
           fits_only_alone(status.data_size + growth, limits_own_share(space, LIMIT_ON_DATA),
                           limits_read(thread, LIMIT_ON_DATA));
}

// Another thread may have asked already.
static void shed_more(struct thread *thread)
{
    struct space *space = thread->space;
    if (space->footprint.wanted == space->footprint.shed)
        space->footprint.wanted = space->footprint.shed == SHED_NOTHING ? SHED_SPARE : SHED_ALL;
    mode_give_up_probe(space, "the program's limit on memory leaves no room for the probe");
    if (space->footprint.wanted == SHED_ALL) {
        rings_drain(space);
        vector_each(each, &space->threads)
            observer_for_event(*each)->crowded_out((*each)->process->client);
    }
    pause_request(space, PAUSE_ALL);
}

bool footprint_at_syscall_exit(struct thread *thread, long result)
{
    const struct syscall *call = &thread->syscall;
    if (result == 0 && (call->number == SYS_mlockall || call->number == SYS_munlockall))
        regions_note_locking(thread, call->number == SYS_mlockall ? call->arguments[0] : 0);
    bool locks_all = call->number == SYS_mlockall && result == -ENOMEM;
    uint64_t growth = refused_growth(call, result);
    if ((!growth && !locks_all) || !is_in_the_way(thread, growth, locks_all))
        return false;
    registers_repeat_syscall(task_change_registers(&thread->task), call->number);
    shed_more(thread);
    return true;
}

bool footprint_at_fault(struct thread *thread, const siginfo_t *info)
{
    const struct readable_range *stack = &thread->space->readable.ranges->stack;
    uint64_t address = (uintptr_t)info->si_addr / PAGE_BYTES * PAGE_BYTES;
    if (info->si_code != SEGV_MAPERR || address < stack->start || address >= stack->end)
        return false;
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    mappings_read(thread->task.tid, &mappings);
    const struct mapping *mapped = mappings_at(&mappings, stack->end - 1);
    if (!mapped || address >= mapped->start ||
        !is_in_the_way(thread, mapped->start - address, false))
        return false;
    shed_more(thread);
    return true;
}

static bool may_limit_itself(const struct module *module)
{
    static const char *const calls[] = { "setrlimit", "setrlimit64", "prlimit", "prlimit64",
                                         "mlockall" };
    for (size_t i = 0; module->functions && i < COUNT_OF(calls); i++)
        if (module_uses(module->plan, calls[i]))
            return true;
    return false;
}

bool footprint_matters(const struct space *space)
{
    if (!space->threads.count)
        return false;
    const struct thread *thread = space->threads.items[0];
    if (limits_are_kept(thread->process))
        return true;
    vector_each(module, &space->modules.list)
        if (may_limit_itself(*module))
            return true;
    return space->modules.has_functions &&
           (limits_read(thread, LIMIT_ON_SIZE).enforced != RLIM_INFINITY ||
            limits_read(thread, LIMIT_ON_DATA).enforced != RLIM_INFINITY);
}

void footprint_before_unwatched(struct space *space)
{
    if (!space->injection.is_filtered && space->regions.list.count && !space->tracer->is_attached &&
        footprint_matters(space))
        space->footprint.wanted = SHED_ALL;
}

static void drop_all(struct space *space, struct thread *helper)
{
    vector_each(module, &space->modules.list) {
        wake_stubs_forget_module(space, *module);
        area_drop(helper, *module);
        patch_forget_moved_code(*module);
    }
    block_table_unmap(helper);
    block_table_free(space);
    heap_status_reset(space);
    survey_update(space);
}

void footprint_shed(struct space *space, struct thread *helper)
{
    space->footprint.shed = space->footprint.wanted;
    vector_each(thread, &space->threads)
        if ((*thread)->run.state == THREAD_PARKED)
            rings_equip(*thread);
    rings_destroy(space, helper);
    if (space->footprint.shed != SHED_ALL || space->mode.watch != WATCH_NOTHING) {
        vector_each(module, &space->modules.list)
            area_trim(helper, *module);
    } else if (space->tracer->is_attached) {
        mode_request_release(space); // which unmaps the rest in an order that is safe for an attach
    } else {
        drop_all(space, helper);
    }
}

bool footprint_regain(struct thread *child)
{
    struct space *space = child->space;
    space->footprint.shed = space->footprint.wanted = SHED_NOTHING;
    vector_each(module, &space->modules.list)
        if ((*module)->functions && !area_add(child, *module))
            return false;
    return true;
}
