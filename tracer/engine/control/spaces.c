#include "tracer/engine/control/spaces.h"

#include "base/alloc.h"
#include "base/assertion.h"
#include "tracer/engine/access/descriptors.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/access/regions.h"
#include "tracer/engine/attach/intercepts.h"
#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/capture/rings.h"
#include "tracer/engine/capture/stack.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/code/areas.h"
#include "tracer/engine/code/wake_stubs.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/loading/modules.h"
#include "tracer/engine/memory/block_table.h"
#include "tracer/engine/memory/mapped_areas.h"
#include "tracer/engine/memory/readable.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/untouched.h"
#include "tracer/engine/signals/actions.h"
#include "tracer/engine/syscalls/idle.h"

static struct space *add_space(const struct space *initial, pid_t tid)
{
    struct space *space = memcpy(NEW(struct space), initial, sizeof(*initial));
    descriptors_open(space, tid);
    vector_push(&space->tracer->spaces, space);
    return space;
}

struct space *space_create(struct tracer *tracer, pid_t tid)
{
    struct space initial = { .tracer = tracer,
                             .mode = mode_initial(tracer),
                             .readable = readable_create() };
    return add_space(&initial, tid);
}

// A member that is not listed here starts as zeros.
struct space *space_clone(const struct space *parent, pid_t tid)
{
    struct space initial = {
        .tracer = parent->tracer,
        .mode = mode_clone(&parent->mode),
        .pause = parent->mode.phase == SPACE_NEW ? PAUSE_ALL : PAUSE_NONE,
        .injection = parent->injection,
        .regions = regions_clone(&parent->regions),
        .readable = readable_clone(&parent->readable),
        .untouched = untouched_clone(&parent->untouched),
        .heap = parent->heap,
        .survey = survey_clone(&parent->survey),
        .notes = parent->notes,
        .block_table = block_table_clone(&parent->block_table),
        .mapped = mapped_clone(&parent->mapped),
        .stepless = parent->stepless,
        .wake_stubs = wake_stubs_clone(&parent->wake_stubs),
        .stdout_watch = stdout_watch_clone(&parent->stdout_watch),
        .near_snapshots = parent->near_snapshots,
        .rings = rings_clone(&parent->rings),
        .rescue = rescue_clone(&parent->rescue),
        .intercepts = intercepts_clone(&parent->intercepts),
        .interpreter = parent->interpreter,
        .modules = modules_clone(&parent->modules),
        .footprint = parent->footprint,
        .leak_check = parent->leak_check,
        .idle = idle_clone(&parent->idle),
    };
    return add_space(&initial, tid);
}

static void destroy(struct space *space)
{
    rings_destroy(space, NULL);
    modules_free(space);
    intercepts_free(space);
    wake_stubs_free(space);
    mapped_free(space);
    block_table_free(space);
    survey_free(space);
    untouched_close(space);
    readable_free(space);
    regions_free(space);
    descriptors_close(space);
    free(space->threads.items);
    free(space);
}

void space_remove(struct space *space)
{
    struct tracer *tracer = space->tracer;
    vector_each(listed, &tracer->spaces)
        if (*listed == space)
            vector_swap_remove(&tracer->spaces, listed);
    destroy(space);
}

void spaces_free(struct tracer *tracer)
{
    vector_each(space, &tracer->spaces)
        destroy(*space);
    vector_free(&tracer->spaces);
}

void space_prepare(struct space *space, const struct thread *thread)
{
    if (space->regions.next)
        return;
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    mappings_read(thread->task.tid, &mappings);
    injection_open(space, &mappings);
    region_choose_start(space, &mappings);
    survey_find_arguments(space, thread->task.tid);
}

// The last part of an attach.
static void emit_stacks(struct space *space)
{
    struct tracer *tracer = space->tracer;
    if (!space->modules.has_functions) {
        mode_let_go(tracer);
        return;
    }
    vector_each(thread, &space->threads)
        if ((*thread)->run.state == THREAD_PARKED)
            stack_emit(*thread, STACK_AT_ATTACH);
    if (tracer->options.duration && tracer->schedule.let_go_at == NEVER)
        schedule_let_go_by(tracer, clock_now() + tracer->options.duration);
    schedule_wake_by(tracer, tracer->schedule.let_go_at);
}

void space_start(struct space *space, struct thread *helper)
{
    mode_set_watch(space, mode_wanted_watch(space));
    mode_set_phase(space, SPACE_STARTED);
    bool can_inject =
        registers_are_64_bit(task_registers(&helper->task)) && memory_is_accessible(&space->memory);
    if (!can_inject)
        mode_set_watch(space, WATCH_NOTHING);
    if (can_inject &&
        (space->mode.watch != WATCH_NOTHING || helper->process->actions.owes_ignore)) {
        space_prepare(space, helper);
        actions_restore_ignore(helper);
    }
    if (space->mode.watch != WATCH_NOTHING) {
        injection_look_for_filter(space, helper);
        actions_read(helper);
        rescue_install(helper);
        modules_reload(helper);
    }
    if (space->mode.is_late)
        emit_stacks(space);
}

void space_release(struct space *space, struct thread *helper)
{
    // Returning leaves the wish for a release standing, so the next pause restores the code first.
    if (!ASSERT(space->mode.watch == WATCH_NOTHING || space->descriptor.has_refused_write))
        return;
    mode_set_phase(space, SPACE_RELEASED);
    // Traps that could not be taken out need the rescue, and the code that they lead to.
    if (!space->tracer->is_attached || space->descriptor.has_refused_write)
        return;
    // An attach leaves no trace. Signal frames hold original addresses, so nothing refers to these.
    vector_each(module, &space->modules.list) {
        rescue_uncover(helper, *module);
        area_unmap(helper, *module);
    }
    vector_each(thread, &space->threads)
        if ((*thread)->run.state == THREAD_PARKED)
            rings_equip(*thread);
    rings_destroy(space, helper);
    block_table_unmap(helper);
    rescue_remove(helper);
    injection_close(space);
}
