#include "tracer/engine/control/rewatch.h"

#include "tracer/cpu/syscalls.h"
#include "tracer/engine/access/descriptors.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/control/spaces.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/loading/modules.h"
#include "tracer/engine/memory/mapped_areas.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/engine/signals/actions.h"
#include "tracer/engine/signals/delivery.h"
#include "tracer/engine/syscalls/footprint.h"
#include "tracer/plan/core/warning.h"

#include <sched.h>

// posix_spawn() blocks all signals, and runs none of the program's code before the exec.
static bool is_spawning(const struct thread *parent)
{
    uint64_t unblockable = SIGNAL_BIT(SIGKILL) | SIGNAL_BIT(SIGSTOP) | SIGNAL_BIT(SIGTRAP);
    return legacy_syscall_of(parent->syscall.number) != LEGACY_VFORK &&
           (task_signal_mask(&parent->task) | unblockable) == UINT64_MAX;
}

bool rewatch_should_lend(struct thread *parent, uint64_t flags)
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

void rewatch_request_if_wanted(struct thread *child)
{
    struct space *space = child->space;
    if (space->mode.phase == SPACE_NEW || space->mode.wants_release || space->tracer->is_attached ||
        space_owner(space) != child || demand_is_over(space_demand(space)))
        return;
    space->wants_rewatch = true;
    pause_request(space, PAUSE_USER_CODE);
}

// Returns what keeps ctrace from changing the child, or NULL.
static const char *gain_access(struct thread *child)
{
    struct space *space = child->space;
    injection_look_for_filter(space, child);
    if (space->injection.is_filtered)
        return "its seccomp filter might kill it for a call of ctrace's";
    descriptors_unseal(child);
    if (!memory_is_accessible(&space->memory))
        return "its memory cannot be opened";
    space_prepare(space, child);
    return footprint_regain(child) ? NULL : "ctrace cannot add memory to it";
}

bool rewatch_catch_up(struct space *space, struct thread *child)
{
    space->wants_rewatch = false;
    if (!child || space->mode.wants_release || !registers_are_64_bit(task_registers(&child->task)))
        return false;
    const char *obstacle = gain_access(child);
    if (obstacle) {
        if (space->modules.has_functions && !task_is_dying(&child->task))
            plan_warn(
                space->tracer->plan,
                "a child that is forked after the limit is recorded only from its exec on: %s",
                obstacle);
        return false;
    }
    actions_read(child);
    vector_each(thread, &space->threads) {
        // A lender may come back before the traps are gone.
        actions_copy_guarded((*thread)->process, child->process);
        notes_clear(*thread);
        delivery_forget_handlers(*thread);
    }
    mapped_forget_break(space);
    mode_set_watch(space, WATCH_ENTRIES); // else new libraries would not be made ready
    modules_reload(child);
    stdout_watch_inherit(space);
    return true;
}
