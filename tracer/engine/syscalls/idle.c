#include "tracer/engine/syscalls/idle.h"

#include "tracer/engine/access/descriptors.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/code/arming.h"
#include "tracer/engine/code/patching.h"
#include "tracer/engine/code/wake_stubs.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/loading/modules.h"
#include "tracer/engine/memory/mapped_areas.h"
#include "tracer/engine/signals/actions.h"
#include "tracer/engine/syscalls/footprint.h"
#include "tracer/engine/syscalls/leak_check.h"
#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

// By then, the calls have cost about as much as going idle and waking up do.
enum { IDLE_SYSCALLS = 200 };

// A seccomp filter that ctrace does not see coming could forbid the wake stub's calls.
static bool may_add_filter(const struct space *space)
{
    vector_each(module, &space->modules.list)
        if ((*module)->functions &&
            (module_uses((*module)->plan, "prctl") || module_uses((*module)->plan, "seccomp_load")))
            return true;
    return false;
}

static bool may_go_idle(const struct space *space)
{
    // A wake stub would stop an attached process for good if ctrace were killed.
    if (space->tracer->is_attached || space->injection.is_filtered || space_is_idle(space))
        return false;
    if (!space->modules.has_functions)
        return space->mode.watch != WATCH_NOTHING;
    return space->mode.watch == WATCH_ENTRIES && space_demand(space) == DEMAND_ENTRIES;
}

void idle_note_syscall(struct space *space)
{
    space->idle.syscalls = may_go_idle(space) ? space->idle.syscalls + 1 : 0;
    if (space->idle.syscalls < IDLE_SYSCALLS || leak_check_may_come(space))
        return;
    space->idle.phase = IDLE_WANTED;
    pause_request(space, PAUSE_USER_CODE);
}

void idle_begin(struct space *space, struct thread *helper)
{
    space->idle.phase = IDLE_OFF;
    space->idle.syscalls = 0;
    if (!may_go_idle(space) || may_add_filter(space) || footprint_matters(space))
        return;
    space->idle.filters_before = proc_filter_count(helper->task.tid);
    if (!wake_stubs_prepare(helper))
        return;
    vector_each(module, &space->modules.list)
        patch_restore_module(space, *module);
    wake_stubs_install(space);
    space->idle.phase = IDLE_ON;
}

void idle_end(struct space *space, struct thread *helper)
{
    descriptors_unseal(helper);
    wake_stubs_remove(space);
    space->idle.phase = IDLE_OFF;
    if (proc_filter_count(helper->task.tid) != space->idle.filters_before)
        injection_note_filter(space);
    mapped_forget_break(space);
    stdout_watch_forget_seen(space);
    vector_each(module, &space->modules.list)
        arm_module(space, *module);
    actions_read(helper);
    modules_reload(helper);
}

bool idle_take_signal(struct thread *thread, const siginfo_t *info)
{
    if (!wake_stubs_take_signal(thread, info))
        return false;
    if (space_is_idle(thread->space))
        pause_request(thread->space, PAUSE_ALL);
    return true;
}

struct idle_status idle_clone(const struct idle_status *parent)
{
    return (struct idle_status){ .phase = parent->phase == IDLE_ON ? IDLE_ON : IDLE_OFF,
                                 .filters_before = parent->filters_before };
}
