#include "tracer/engine/modules.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/engine/attach/gates.h"
#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/crash/tripwires.h"
#include "tracer/engine/doze.h"
#include "tracer/engine/memory/heap_watch.h"
#include "tracer/engine/memory/readable.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/patching.h"
#include "tracer/engine/pause.h"
#include "tracer/engine/regions.h"
#include "tracer/engine/stdout_watch.h"
#include "tracer/plan/module.h"
#include "tracer/probe/images.h"
#include "tracer/process/procfs.h"

// Only the pages that are written cost memory.
enum { COPY_GROWTH = 48, SLOTS_GROWTH = 8, SMALLEST_AREA = 128 * 1024, LARGEST_AREA = 768 << 20 };

struct module *modules_at(const struct space *space, uint64_t address)
{
    vector_each(module, &space->modules)
        if (address >= (*module)->plan->start && address < (*module)->plan->end)
            return *module;
    return NULL;
}

bool modules_overlap(const struct space *space, uint64_t start, uint64_t end)
{
    vector_each(module, &space->modules)
        if (start < (*module)->plan->end && end > (*module)->plan->start)
            return true;
    return false;
}

static struct function_code *copy_of(const struct function_code *codes, size_t count)
{
    return codes ? memcpy(alloc_resize(NULL, count * sizeof(*codes)), codes, count * sizeof(*codes))
                 : NULL;
}

struct module *module_clone(const struct module *module)
{
    struct module *clone = NEW(struct module);
    *clone = *module;
    clone->functions = copy_of(module->functions, module->plan->function_count);
    clone->allocator = copy_of(module->allocator, module->plan->allocator_count);
    memset(&clone->placed, 0, sizeof(clone->placed));
    vector_each(placed, &module->placed) {
        (*placed)->users++;
        vector_push(&clone->placed, *placed);
    }
    return clone;
}

void module_destroy(struct module *module)
{
    vector_each(placed, &module->placed)
        placed_code_release(*placed);
    vector_free(&module->placed);
    free(module->functions);
    free(module->allocator);
    free(module);
}

bool module_add_area(struct thread *thread, struct module *module)
{
    const struct module_plan *plan = module->plan;
    if (module->area)
        return true;
    uint64_t code_size = 0;
    for (size_t i = 0; i < plan->function_count; i++)
        for (size_t k = 0; k < plan->functions[i].debug->range_count; k++)
            code_size +=
                plan->functions[i].debug->ranges[k].end - plan->functions[i].debug->ranges[k].start;
    uint64_t growth = thread->space->engine->uses_rings ? COPY_GROWTH : SLOTS_GROWTH;
    uint64_t size = PAGE_ROUNDED(MIN(code_size * growth + SMALLEST_AREA, LARGEST_AREA));
    module->area = region_map_near(thread, plan, size);
    module->area_size = module->area ? size : 0;
    if (module->area && thread->space->engine->uses_rings) {
        size = (size_t)(probe_image_end - probe_image);
        module->has_probe = memory_write(&thread->space->memory, module->area, probe_image, size);
        module->area_used = RECORD_PADDED(size);
    }
    return module->area;
}

// Guards against a file that has been replaced since it was loaded.
static bool matches_file(const struct space *space, const struct module_plan *plan)
{
    uint8_t present[PAGE_BYTES];
    uint64_t size = MIN(sizeof(present), plan->end - plan->start);
    const uint8_t *original = module_bytes(plan, plan->start, size);
    if (!original || !memory_read(&space->memory, plan->start, present, size))
        return false;
    for (uint64_t i = 0; i < size; i++)
        if (present[i] != original[i] && present[i] != TRAP_BYTE)
            return false;
    return true;
}

static void start_recording(struct thread *thread, struct module *module)
{
    struct space *space = thread->space;
    const char *obstacle = NULL;
    space->tracer->totals.found_functions = true;
    if (!matches_file(space, module->plan))
        obstacle = "its code in memory differs from the file";
    else if (!module_add_area(thread, module) || !rescue_cover(thread, module))
        obstacle = "ctrace cannot add memory to the process";
    if (obstacle) {
        space->tracer->totals.was_hindered = true;
        if (!task_is_dying(&thread->task))
            plan_warn(space->tracer->plan, "%s is not recorded: %s", module->plan->binary->path,
                      obstacle);
        return;
    }
    module->functions = alloc_zeroed(module->plan->function_count, sizeof(*module->functions));
    patch_module(space, module);
    // Every thread has to be ready for traps and probes before this code runs.
    if (!space->has_functions)
        pause_request(space, PAUSE_USER_CODE);
    space->has_functions = true;
}

static struct module_plan *plan_of(struct thread *thread, const struct mapping *mapping,
                                   const char *program)
{
    pid_t tid = thread->task.tid;
    bool is_program = strcmp(mapping->name, program) == 0;
    // The process may have another root, and the file may have been deleted or replaced.
    AUTO_FREE char *by_name = is_program ? alloc_format("/proc/%d/exe", tid)
                                         : alloc_format("/proc/%d/root%s", tid, mapping->name);
    AUTO_FREE char *by_range =
        alloc_format("/proc/%d/map_files/%lx-%lx", tid, mapping->start, mapping->end);
    const char *const paths[] = { by_name, mapping->name, by_range };
    struct module_plan *plan = NULL;
    for (size_t i = 0; !plan && i < COUNT_OF(paths); i++)
        plan = plan_module(thread->space->tracer->plan,
                           &(struct mapped_file){ mapping->name, paths[i], is_program,
                                                  mapping->start, mapping->offset });
    return plan;
}

static bool is_still_loaded(const struct module *module, const struct mappings *mappings)
{
    const struct mapping *mapping = mappings_at(mappings, module->plan->start);
    return mapping && mapping->inode == module->inode;
}

static void drop_unloaded(struct thread *thread, const struct mappings *mappings, bool may_inject)
{
    struct space *space = thread->space;
    for (size_t i = space->modules.count; i-- > 0;) {
        struct module *module = space->modules.items[i];
        if (is_still_loaded(module, mappings))
            continue;
        if (may_inject) {
            rescue_uncover(thread, module);
            region_unmap(thread, module->area, module->area_size);
        }
        vector_swap_remove(&space->modules, &space->modules.items[i]);
        doze_forget_module(space, module);
        gates_forget_module(space, module);
        module_destroy(module);
        space->loads++;
        observer_of(thread)->code_unloaded(thread->process->client);
    }
}

static void reload(struct thread *thread, bool may_inject)
{
    struct space *space = thread->space;
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    AUTO_BUFFER struct buffer program = { 0 };
    mappings_read(thread->task.tid, &mappings);
    if (!mappings.list.count)
        return;
    proc_link(thread->task.tid, "exe", &program);
    readable_reload(space, &mappings, thread->task.tid);
    drop_unloaded(thread, &mappings, may_inject);
    survey_note_shared(space, &mappings);
    size_t known = space->modules.count;
    vector_each(mapping, &mappings.list) {
        if (!mapping->executable || mapping->shared || mapping->name[0] != '/' ||
            mapping_is_device(mapping) || modules_overlap(space, mapping->start, mapping->end))
            continue;
        struct module_plan *plan = plan_of(thread, mapping, program.bytes);
        if (!plan || modules_overlap(space, plan->start, plan->end))
            continue;
        struct module *module = NEW(struct module);
        *module = (struct module){ .plan = plan, .inode = mapping->inode };
        vector_push(&space->modules, module);
        space->loads++;
        if (may_inject && space->rescue && binary_may_hold_libc(plan->binary))
            gates_add(space, module);
    }
    // Only now, as the gates must be there before any breakpoint.
    for (size_t i = known; may_inject && space->watch != WATCH_NOTHING && i < space->modules.count;
         i++)
        if (space->modules.items[i]->plan->function_count)
            start_recording(thread, space->modules.items[i]);
    if (may_inject && space->watch != WATCH_NOTHING)
        heap_watch_prepare(thread);
    if (may_inject && !space->pause)
        tripwires_update(space);
    survey_update(space);
    stdout_watch_find_file(space);
}

void modules_reload(struct thread *thread)
{
    reload(thread, true);
}

void modules_reload_quietly(struct thread *thread)
{
    reload(thread, false);
}
