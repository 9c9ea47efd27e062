#include "tracer/engine/loading/modules.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/engine/attach/intercepts.h"
#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/code/areas.h"
#include "tracer/engine/code/arming.h"
#include "tracer/engine/code/patching.h"
#include "tracer/engine/code/wake_stubs.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/crash/throw_traps.h"
#include "tracer/engine/loading/heap_watch.h"
#include "tracer/engine/loading/loader.h"
#include "tracer/engine/memory/mapped_areas.h"
#include "tracer/engine/memory/readable.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/untouched.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

#include <elf.h>
#include <sys/mman.h>
#include <sys/stat.h>

static struct module *module_clone(const struct module *parent)
{
    struct module copy = { .plan = parent->plan,
                           .inode = parent->inode,
                           .is_inode_from_stat = parent->is_inode_from_stat,
                           .area = area_clone(&parent->area),
                           .rescue = parent->rescue,
                           .throw_traps = parent->throw_traps,
                           .was_searched_for_leak_check = parent->was_searched_for_leak_check };
    patch_clone(&copy, parent);
    return memcpy(NEW(struct module), &copy, sizeof(copy));
}

struct module_set modules_clone(const struct module_set *parent)
{
    struct module_set modules = { .changes = parent->changes,
                                  .has_functions = parent->has_functions };
    vector_each(module, &parent->list)
        vector_push(&modules.list, module_clone(*module));
    return modules;
}

static void module_destroy(struct module *module)
{
    area_free(module);
    patch_free(module);
    free(module);
}

void modules_free(struct space *space)
{
    vector_each(module, &space->modules.list)
        module_destroy(*module);
    vector_free(&space->modules.list);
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
    space->tracer->loading.found_functions = true;
    if (!matches_file(space, module->plan))
        obstacle = "its code in memory differs from the file";
    else if (!area_add(thread, module) || !rescue_cover(thread, module))
        obstacle = "ctrace cannot add memory to the process";
    if (obstacle) {
        space->tracer->loading.was_hindered = true;
        if (!task_is_dying(&thread->task))
            plan_warn(space->tracer->plan, "%s is not recorded: %s", module->plan->binary->path,
                      obstacle);
        return;
    }
    patch_prepare_functions(module);
    arm_module(space, module);
    // Every thread has to be ready for traps and probes before this code runs.
    if (!space->modules.has_functions)
        pause_request(space, PAUSE_USER_CODE);
    space->modules.has_functions = true;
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
        area_unmap(thread, module);
    }
    vector_swap_remove(&space->modules.list, listed);
    wake_stubs_forget_module(space, module);
    intercepts_forget_module(space, module);
    module_destroy(module);
    space->modules.changes++;
    observer_of(thread)->code_unloaded(thread->process->client);
}

static bool may_be_module(const struct space *space, const struct mapping *mapping)
{
    return mapping->executable && !mapping->shared && mapping->name[0] == '/' &&
           !mapping_is_device(mapping) && !modules_overlap(space, mapping->start, mapping->end);
}

struct found_module {
    struct module_plan *plan;
    uint64_t inode;
    bool is_inode_from_stat;
};

static void add(struct space *space, struct found_module module, bool may_inject)
{
    if (modules_overlap(space, module.plan->start, module.plan->end))
        return;
    struct module *added = NEW(struct module);
    added->plan = module.plan;
    added->inode = module.inode;
    added->is_inode_from_stat = module.is_inode_from_stat;
    vector_push(&space->modules.list, added);
    space->modules.changes++;
    if (may_inject && space->rescue.address && binary_may_hold_libc(module.plan->binary))
        intercepts_add(space, added);
}

// The program and its loader come first, since the others are found through them. A second mapping
// of the program's own file is none of these.
static void add_loaded(struct thread *thread, const struct mappings *mappings, bool may_inject)
{
    struct space *space = thread->space;
    AUTO_BUFFER struct buffer program = { 0 };
    proc_link(thread->task.tid, "exe", &program);
    uint64_t entry = proc_auxiliary_value(thread->task.tid, AT_ENTRY);
    VECTOR(struct found_module) others = { 0 };
    vector_each(mapping, &mappings->list) {
        if (!may_be_module(space, mapping))
            continue;
        bool is_program = strcmp(mapping->name, program.bytes) == 0;
        struct found_module found = { plan_of(thread, mapping, is_program),
                                      .inode = mapping->inode };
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
    // Recording starts only now, as all intercepts must be there before any breakpoint.
    for (size_t i = known;
         may_inject && space->mode.watch != WATCH_NOTHING && i < space->modules.list.count; i++)
        if (space->modules.list.items[i]->plan->function_count)
            start_recording(thread, space->modules.list.items[i]);
    if (may_inject && space->mode.watch != WATCH_NOTHING)
        heap_watch_prepare(thread);
    if (may_inject && !space->pause)
        throw_traps_update(space);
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
    for (size_t i = space->modules.list.count; i-- > 0;)
        if (!is_still_loaded(space->modules.list.items[i], &mappings))
            drop(thread, &space->modules.list.items[i], may_inject);
    mapped_note_shared(space, &mappings);
    size_t known = space->modules.list.count;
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
    size_t known = space->modules.list.count;
    if (loader_is_calling(thread)) {
        add(space, (struct found_module){ plan, file.st_ino, .is_inode_from_stat = true }, true);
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
    for (size_t i = space->modules.list.count; i-- > 0;)
        if (space->modules.list.items[i]->plan->start - start < end - start)
            drop(thread, &space->modules.list.items[i], true);
    settle(thread, space->modules.list.count, true);
}

void modules_reload(struct thread *thread)
{
    reload(thread, true);
}

void modules_reload_quietly(struct thread *thread)
{
    reload(thread, false);
}
