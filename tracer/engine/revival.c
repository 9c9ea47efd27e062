#include "tracer/engine/revival.h"

#include "tracer/engine/descriptors.h"
#include "tracer/engine/memory/footprint.h"
#include "tracer/engine/modules.h"
#include "tracer/engine/pause.h"
#include "tracer/engine/space.h"
#include "tracer/engine/stdout_watch.h"
#include "tracer/engine/threads.h"
#include "tracer/engine/trap_guard.h"
#include "tracer/plan/core/warning.h"

#include <sched.h>
#include <sys/syscall.h>

// posix_spawn() blocks all signals, and runs none of the program's code before the exec.
static bool is_spawning(const struct thread *parent)
{
    uint64_t unblockable = SIGNAL_BIT(SIGKILL) | SIGNAL_BIT(SIGSTOP) | SIGNAL_BIT(SIGTRAP);
    return parent->syscall.number != SYS_vfork &&
           (task_signal_mask(&parent->task) | unblockable) == UINT64_MAX;
}

bool revival_should_lend(struct thread *parent, uint64_t flags)
{
    const struct space *space = parent->space;
    if (!(flags & CLONE_VFORK) || !(flags & CLONE_VM) || space->tracer->is_attached ||
        !memory_is_accessible(&space->memory) || space_demand(space) != DEMAND_DESCENDANTS)
        return false;
    size_t runnable = 0;
    vector_each(thread, &space->threads)
        runnable += thread_may_run(*thread);
    return runnable == 2 && !is_spawning(parent); // the parent and the child
}

void revival_request_if_wanted(struct thread *child)
{
    struct space *space = child->space;
    if (!space->has_started || space->wants_release || space->tracer->is_attached ||
        space_owner(space) != child || demand_is_over(space_demand(space)))
        return;
    space->wants_revival = true;
    pause_request(space, PAUSE_USER_CODE);
}

// Returns what keeps ctrace from changing the child, or NULL.
static const char *gain_access(struct thread *child)
{
    struct space *space = child->space;
    space_look_for_filter(space, child);
    if (space->is_filtered)
        return "its seccomp filter might kill it for a call of ctrace's";
    descriptors_unseal(child);
    if (!memory_is_accessible(&space->memory))
        return "its memory cannot be opened";
    space_survey(space, child);
    return footprint_regain(child) ? NULL : "ctrace cannot add memory to it";
}

bool revival_catch_up(struct thread *child)
{
    struct space *space = child->space;
    if (space->wants_release || !registers_are_64_bit(task_registers(&child->task)))
        return false;
    const char *obstacle = gain_access(child);
    if (obstacle) {
        if (space->has_functions && !task_is_dying(&child->task))
            plan_warn(
                space->tracer->plan,
                "a child that is forked after the limit is recorded only from its exec on: %s",
                obstacle);
        return false;
    }
    trap_guard_read_actions(child);
    vector_each(thread, &space->threads) {
        // A lender may come back before the traps are gone.
        memmove((*thread)->process->actions, child->process->actions,
                sizeof(child->process->actions));
        thread_clear_notes(*thread);
        (*thread)->interruptions.count = 0;
    }
    space->program_break = 0;
    space->watch = WATCH_ENTRIES; // else new libraries would not be made ready
    modules_reload(child);
    stdout_watch_inherit(space);
    return true;
}
