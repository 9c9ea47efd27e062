#include "tracer/engine/access/injection.h"

#include "base/assertion.h"
#include "tracer/process/procfs.h"

#include <errno.h>

void injection_open(struct space *space, const struct mappings *mappings)
{
    injector_open(&space->injection.injector, &space->memory, mappings, space->tracer->is_attached);
}

void injection_close(struct space *space)
{
    injector_close(&space->injection.injector, &space->memory);
}

long thread_inject(struct thread *thread, const struct injected_call *call)
{
    const struct space *space = thread->space;
    if (!ASSERT(thread->run.state == THREAD_STOPPED || thread->run.state == THREAD_PARKED))
        return -ENOSYS;
    return inject_call(&space->injection.injector, &space->memory, &thread->task, call);
}

void injection_note_filter(struct space *space)
{
    space->injection.is_filtered = true;
}

void injection_look_for_filter(struct space *space, const struct thread *thread)
{
    if (!space->tracer->is_attached &&
        proc_filter_count(thread->task.tid) > space->tracer->own_filters)
        injection_note_filter(space);
}
