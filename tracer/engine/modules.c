#include "tracer/engine/modules.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/engine/attach/gates.h"
#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/crash/tripwires.h"
#include "tracer/engine/doze.h"
#include "tracer/engine/loader.h"
#include "tracer/engine/memory/heap_watch.h"
#include "tracer/engine/memory/readable.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/untouched.h"
#include "tracer/engine/patching.h"
#include "tracer/engine/pause.h"
#include "tracer/engine/regions.h"
#include "tracer/engine/stdout_watch.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/module.h"
#include "tracer/probe/images.h"
#include "tracer/process/procfs.h"

#include <elf.h>
#include <sys/mman.h>
#include <sys/stat.h>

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

static uint64_t code_size_of(const struct module_plan *plan)
{
    uint64_t size = 0;
    for (size_t i = 0; i < plan->function_count; i++)
        for (size_t k = 0; k < plan->functions[i].debug->range_count; k++)
            size +=
                plan->functions[i].debug->ranges[k].end - plan->functions[i].debug->ranges[k].start;
    return size;
}

void module_trim_area(struct thread *thread, struct module *module)
{
    uint64_t size =
        PAGE_ROUNDED(module->area_used + code_size_of(module->plan) * SLOTS_GROWTH + PAGE_BYTES);
    if (size >= module->area_size)
        return;
    region_unmap(thread, module->area + size, module->area_size - size);
    module->area_size = size;
}

void module_drop_area(struct thread *thread, struct module *module)
{
    doze_forget_module(thread->space, module);
    region_unmap(thread, module->area, module->area_size);
    module->area = module->area_size = module->area_used = 0;
    module->has_probe = false;
    vector_each(placed, &module->placed)
        placed_code_release(*placed);
    module->placed.count = 0;
    for (size_t i = 0; module->functions && i < module->plan->function_count; i++)
        module->functions[i] = (struct function_code){ 0 };
    free(module->allocator);
    module->allocator = NULL;
}

bool module_add_area(struct thread *thread, struct module *module)
{
    const struct module_plan *plan = module->plan;
    if (module->area)
        return true;
    uint64_t code_size = code_size_of(plan);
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
    untouched_look_at_module(space, module->plan);
}

static struct module_plan *plan_of(struct thread *thread, const struct mapping *mapping,
                                   bool is_program)
{
    pid_t tid = thread->task.tid;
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
    return mapping &&
           (mapping->inode == module->inode || (module->is_inode_from_stat && mapping->executable &&
                                                strncmp(mapping->name, module->plan->binary->path,
                                                        strlen(module->plan->binary->path)) == 0));
}

static void drop(struct thread *thread, struct module **listed, bool may_inject)
{
    struct space *space = thread->space;
    struct module *module = *listed;
    if (may_inject) {
        rescue_uncover(thread, module);
        region_unmap(thread, module->area, module->area_size);
    }
    vector_swap_remove(&space->modules, listed);
    doze_forget_module(space, module);
    gates_forget_module(space, module);
    module_destroy(module);
    space->loads++;
    observer_of(thread)->code_unloaded(thread->process->client);
}

static bool may_be_module(const struct space *space, const struct mapping *mapping)
{
    return mapping->executable && !mapping->shared && mapping->name[0] == '/' &&
           !mapping_is_device(mapping) && !modules_overlap(space, mapping->start, mapping->end);
}

static void add(struct space *space, struct module module, bool may_inject)
{
    if (modules_overlap(space, module.plan->start, module.plan->end))
        return;
    struct module *added = NEW(struct module);
    *added = module;
    vector_push(&space->modules, added);
    space->loads++;
    if (may_inject && space->rescue && binary_may_hold_libc(module.plan->binary))
        gates_add(space, added);
}

// The program and its loader come first, since only they tell of the others. A second mapping of
// the program's own file is none of these.
static void add_loaded(struct thread *thread, const struct mappings *mappings, bool may_inject)
{
    struct space *space = thread->space;
    AUTO_BUFFER struct buffer program = { 0 };
    proc_link(thread->task.tid, "exe", &program);
    uint64_t entry = proc_auxiliary_value(thread->task.tid, AT_ENTRY);
    VECTOR(struct module) others = { 0 };
    vector_each(mapping, &mappings->list) {
        if (!may_be_module(space, mapping))
            continue;
        bool is_program = strcmp(mapping->name, program.bytes) == 0;
        struct module found = { plan_of(thread, mapping, is_program), .inode = mapping->inode };
        if (!found.plan)
            continue;
        if ((is_program && (!entry || (entry >= found.plan->start && entry < found.plan->end))) ||
            loader_is_interpreter(thread, found.plan))
            add(space, found, may_inject);
        else
            vector_push(&others, found);
    }
    struct loader_list list = { 0 };
    vector_each(other, &others)
        if (loader_lists(thread, &list, other->plan))
            add(space, *other, may_inject);
    map_free(&list.dynamic_sections);
    vector_free(&others);
}

// The modules from the `known`th on are new.
static void settle(struct thread *thread, size_t known, bool may_inject)
{
    struct space *space = thread->space;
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

static void reload(struct thread *thread, bool may_inject)
{
    struct space *space = thread->space;
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    mappings_read(thread->task.tid, &mappings);
    if (!mappings.list.count)
        return;
    readable_reload(space, &mappings, thread->task.tid);
    for (size_t i = space->modules.count; i-- > 0;)
        if (!is_still_loaded(space->modules.items[i], &mappings))
            drop(thread, &space->modules.items[i], may_inject);
    survey_note_shared(space, &mappings);
    size_t known = space->modules.count;
    add_loaded(thread, &mappings, may_inject);
    settle(thread, known, may_inject);
}

void modules_note_mmap(struct thread *thread, uint64_t start)
{
    struct space *space = thread->space;
    const uint64_t *arguments = thread->syscall.arguments;
    AUTO_BUFFER struct buffer path = { 0 };
    struct mapping mapping = { start,
                               start + PAGE_ROUNDED(arguments[1]),
                               arguments[5],
                               .executable = true,
                               .shared = arguments[3] & MAP_SHARED,
                               .name =
                                   proc_descriptor(thread->task.tid, (int)arguments[4], &path) };
    AUTO_FREE char *open_file = alloc_format("/proc/%d/fd/%d", thread->task.tid, (int)arguments[4]);
    struct stat file;
    if (!may_be_module(space, &mapping) || stat(open_file, &file) < 0)
        return;
    struct module_plan *plan =
        plan_module(space->tracer->plan,
                    &(struct mapped_file){ mapping.name, open_file, false, start, mapping.offset });
    if (!plan)
        return;
    size_t known = space->modules.count;
    if (loader_is_calling(thread)) {
        add(space, (struct module){ plan, file.st_ino, .is_inode_from_stat = true }, true);
        settle(thread, known, true);
    } else if (plan->function_count) {
        plan_warn(space->tracer->plan,
                  "%s is not recorded where %s has mapped it by itself, as an emulator does",
                  plan->binary->path, thread->process->program.path);
    }
}

void modules_note_munmap(struct thread *thread, uint64_t start, uint64_t end)
{
    struct space *space = thread->space;
    for (size_t i = space->modules.count; i-- > 0;)
        if (space->modules.items[i]->plan->start - start < end - start)
            drop(thread, &space->modules.items[i], true);
    settle(thread, space->modules.count, true);
}

void modules_reload(struct thread *thread)
{
    reload(thread, true);
}

void modules_reload_quietly(struct thread *thread)
{
    reload(thread, false);
}
