#include "tracer/engine/memory/heap_watch.h"

#include "base/alloc.h"
#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/memory/block_table.h"
#include "tracer/engine/memory/memory_notes.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/modules.h"
#include "tracer/engine/patching.h"
#include "tracer/engine/pause.h"
#include "tracer/plan/memory/allocator.h"
#include "tracer/plan/module.h"

// Another allocator may pass its calls on to glibc's, with sizes of its own.
static bool has_rival(const struct space *space, const struct module *libc)
{
    vector_each(module, &space->modules)
        if (*module != libc && !binary_is_loader((*module)->plan->binary) &&
            module_defines_allocator((*module)->plan))
            return true;
    return false;
}

static struct module *find_allocator(const struct space *space)
{
    vector_each(module, &space->modules)
        if (module_find_allocator((*module)->plan))
            return *module;
    return NULL;
}

void heap_watch_prepare(struct thread *thread)
{
    struct space *space = thread->space;
    if (!space->tracer->options.plan.watches_heap || !space->has_functions ||
        space->heap.was_prepared)
        return;
    struct module *module = find_allocator(space);
    if (!module)
        return;
    space->heap.was_prepared = true;
    if (space->is_filtered || has_rival(space, module) || !module_add_area(thread, module) ||
        !rescue_cover_allocator(thread, module) || !block_table_open(thread))
        return;
    module->allocator = alloc_zeroed(module->plan->allocator_count, sizeof(*module->allocator));
    if (space->threads.count == 1)
        heap_watch_update(space);
    else
        pause_request(space, PAUSE_USER_CODE);
}

void heap_watch_update(struct space *space)
{
    struct heap_watch *heap = &space->heap;
    bool is_wanted = space->watch == WATCH_ALL && !heap->has_failed;
    vector_each(module, &space->modules) {
        if (!(*module)->allocator || is_wanted == heap->is_watched)
            continue;
        heap->has_failed |= is_wanted && !patch_allocator(space, *module);
        heap->is_watched = is_wanted && !heap->has_failed;
        if (!heap->is_watched)
            patch_restore_allocator(space, *module);
        vector_each(thread, &space->threads)
            memory_notes_forget_requests(*thread);
        heap->has_missed_blocks |= !heap->is_watched || space->is_late ||
                                   space->program_break > PAGE_ROUNDED(space->first_break);
        heap->losses++;
        survey_update(space);
        if (heap->is_watched)
            block_table_forget_all(space->threads.items[0]);
    }
}
