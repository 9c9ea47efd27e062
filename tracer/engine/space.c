#include "tracer/engine/space.h"

#include "base/alloc.h"
#include "tracer/engine/attach/attach.h"
#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/descriptors.h"
#include "tracer/engine/memory/block_table.h"
#include "tracer/engine/memory/untouched.h"
#include "tracer/engine/modules.h"
#include "tracer/engine/regions.h"
#include "tracer/engine/rings.h"
#include "tracer/engine/trap_guard.h"
#include "tracer/process/procfs.h"

static void open_space(struct space *space, pid_t tid)
{
    descriptors_open(space, tid);
    space->ranges = alloc_resize(NULL, sizeof(*space->ranges));
    memset(space->ranges, 0, offsetof(struct readable_ranges, ranges));
    vector_push(&space->tracer->spaces, space);
}

struct space *space_create(struct tracer *tracer, pid_t tid)
{
    struct space *space = NEW(struct space);
    *space = (struct space){ .tracer = tracer,
                             .engine = tracer->options.engine,
                             .wanted_engine = tracer->options.engine,
                             .wants_release = tracer->lets_go };
    open_space(space, tid);
    return space;
}

struct space *space_clone(const struct space *parent, pid_t tid)
{
    struct space *space = NEW(struct space);
    memcpy(space, parent, offsetof(struct space, memory));
    space->pause = parent->has_started ? PAUSE_NONE : PAUSE_ALL;
    space->stdout_watch = (struct stdout_watch){ .file = parent->stdout_watch.file,
                                                 .seen = parent->stdout_watch.seen,
                                                 .inherited = parent->stdout_watch.seen };
    open_space(space, tid);
    memcpy(space->ranges, parent->ranges,
           offsetof(struct readable_ranges, ranges) +
               parent->ranges->count * sizeof(struct readable_range));
    vector_each(module, &parent->modules)
        vector_push(&space->modules, module_clone(*module));
    vector_each(region, &parent->regions)
        if (!region->is_ring)
            vector_push(&space->regions, *region);
    vector_each(area, &parent->mapped_areas)
        vector_push(&space->mapped_areas, *area);
    vector_each(device, &parent->devices)
        vector_push(&space->devices, *device);
    space->heap = parent->heap;
    memset(&space->heap.keys, 0, sizeof(space->heap.keys));
    vector_each(key, &parent->heap.keys)
        vector_push(&space->heap.keys, *key);
    vector_each(gate, &parent->gates)
        vector_push(&space->gates, *gate);
    vector_each(doorbell, &parent->doorbells)
        vector_push(&space->doorbells, *doorbell);
    return space;
}

void space_destroy(struct space *space)
{
    rings_destroy(space, NULL);
    vector_each(module, &space->modules)
        module_destroy(*module);
    vector_free(&space->modules);
    vector_free(&space->regions);
    untouched_close(space);
    vector_free(&space->threads);
    vector_free(&space->devices);
    vector_free(&space->mapped_areas);
    vector_free(&space->survey.areas);
    vector_free(&space->survey.modules);
    vector_free(&space->doorbells);
    vector_free(&space->gates);
    vector_free(&space->heap.keys);
    descriptors_close(space);
    free(space->ranges);
    free(space);
}

struct thread *space_owner(const struct space *space)
{
    vector_each(thread, &space->threads)
        if (thread_may_run(*thread))
            return *thread;
    return space->threads.count ? space->threads.items[0] : NULL;
}

enum demand space_demand(const struct space *space)
{
    const struct thread *owner = space_owner(space);
    return owner ? space->tracer->observer.demand(owner->process->client) : DEMAND_NOTHING;
}

void space_look_for_filter(struct space *space, const struct thread *thread)
{
    if (!space->tracer->is_attached)
        space->is_filtered |= proc_filter_count(thread->task.tid) > space->tracer->own_filters;
}

enum { LONGEST_ARGUMENT = 32 * PAGE_BYTES };

// The stack starts with argc and argv.
static void find_arguments(struct space *space, pid_t tid)
{
    uint64_t start = proc_stack_start(tid), count;
    if (!memory_read(&space->memory, start, &count, sizeof(count)) || count > INT32_MAX)
        return;
    space->notes.arguments_start = start + sizeof(count);
    space->notes.arguments_end = space->notes.arguments_start + count * sizeof(uint64_t);
    // Their texts lie end to end.
    uint64_t first, last;
    AUTO_BUFFER struct buffer text = { 0 };
    if (!count || space->tracer->is_attached ||
        !memory_read(&space->memory, space->notes.arguments_start, &first, sizeof(first)) ||
        !memory_read(&space->memory, space->notes.arguments_end - sizeof(last), &last,
                     sizeof(last)))
        return;
    memory_read_string(&space->memory, last, LONGEST_ARGUMENT, &text);
    space->argument_texts = (struct readable_range){ first, last + text.size + 1 };
}

void space_survey(struct space *space, const struct thread *thread)
{
    if (space->next_region)
        return;
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    mappings_read(thread->task.tid, &mappings);
    injector_open(&space->injector, &space->memory, &mappings, space->tracer->is_attached);
    region_choose_start(space, &mappings);
    find_arguments(space, thread->task.tid);
}

void space_start(struct space *space, struct thread *helper)
{
    space->has_started = true;
    bool can_inject =
        registers_are_64_bit(task_registers(&helper->task)) && memory_is_accessible(&space->memory);
    if (!can_inject)
        space->watch = WATCH_NOTHING;
    if (can_inject && (space->watch != WATCH_NOTHING || helper->process->owes_ignore)) {
        space_survey(space, helper);
        trap_guard_restore_ignore(helper);
    }
    if (space->watch != WATCH_NOTHING) {
        space_look_for_filter(space, helper);
        trap_guard_read_actions(helper);
        rescue_install(helper);
        modules_reload(helper);
    }
    if (space->is_late)
        attach_read_stacks(space);
}

void space_release(struct space *space, struct thread *helper)
{
    space->is_released = true;
    // Traps that could not be taken out need the rescue, and the code that they lead to.
    if (!space->tracer->is_attached || space->has_refused_write)
        return;
    // An attach leaves no trace. Signal frames hold original addresses, so nothing refers to these.
    vector_each(module, &space->modules) {
        rescue_uncover(helper, *module);
        region_unmap(helper, (*module)->area, (*module)->area_size);
        (*module)->area_used = 0;
    }
    vector_each(thread, &space->threads)
        if ((*thread)->state == THREAD_PARKED)
            rings_equip(*thread);
    rings_destroy(space, helper);
    block_table_unmap(helper);
    rescue_remove(helper);
    injector_close(&space->injector, &space->memory);
}
