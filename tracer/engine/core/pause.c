#include "tracer/engine/core/pause.h"

#include "tracer/engine/core/run_state.h"

void pause_request(struct space *space, enum pause pause)
{
    if (space->pause >= pause)
        return;
    space->pause = pause;
    vector_each(each, &space->threads) {
        struct thread *thread = *each;
        if (thread->run.state == THREAD_QUEUED)
            thread_park_queued(thread);
        else if (thread->run.state == THREAD_RUNNING &&
                 (pause == PAUSE_ALL || !thread->run.in_syscall))
            thread_interrupt(thread);
    }
}

void pause_end(struct space *space)
{
    space->pause = PAUSE_NONE;
}

bool pause_is_needed_to_arm(const struct space *space, const struct function_plan *function)
{
    if (space->threads.count == 1)
        return false;
    vector_each(thread, &space->threads)
        if ((*thread)->run.fork == FORK_BEGUN)
            return true;
    return space->mode.is_late && space->mode.engine->uses_rings &&
           function->state != FUNCTION_IGNORED;
}
