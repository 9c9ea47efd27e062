#include "tracer/engine/loading/heap_watch.h"

#include "tracer/engine/attach/rescue.h"
#include "tracer/engine/capture/stale_blocks.h"
#include "tracer/engine/code/areas.h"
#include "tracer/engine/code/arming.h"
#include "tracer/engine/code/patching.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/memory/block_table.h"
#include "tracer/engine/memory/heap_status.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/plan/memory/allocator.h"
#include "tracer/plan/module.h"

// Another allocator may pass its calls on to glibc's, with sizes of its own.
static bool has_rival(const struct space *space, const struct module *libc)
{
    vector_each(module, &space->modules.list)
        if (*module != libc && !binary_is_loader((*module)->plan->binary) &&
            module_defines_allocator((*module)->plan))
            return true;
    return false;
}

static struct module *find_allocator(const struct space *space)
{
    vector_each(module, &space->modules.list)
        if (module_find_allocator((*module)->plan))
            return *module;
    return NULL;
}

void heap_watch_prepare(struct thread *thread)
{
    struct space *space = thread->space;
    if (!space->tracer->options.plan.watches_heap || !space->modules.has_functions ||
        space->heap.phase != HEAP_UNPREPARED)
        return;
    struct module *module = find_allocator(space);
    if (!module)
        return;
    heap_status_prepare(space);
    if (space->injection.is_filtered || has_rival(space, module) || !area_add(thread, module) ||
        !rescue_cover_allocator(thread, module) || !block_table_open(thread))
        return;
    patch_prepare_allocator(module);
    if (space->threads.count == 1)
        heap_watch_update(space);
    else
        pause_request(space, PAUSE_USER_CODE);
}

void heap_watch_update(struct space *space)
{
    bool is_wanted = space->mode.watch == WATCH_ALL && !space->heap.has_failed;
    vector_each(module, &space->modules.list) {
        if (!(*module)->allocator || is_wanted == (space->heap.phase == HEAP_WATCHED))
            continue;
        if (is_wanted && !arm_allocator(space, *module))
            heap_status_fail(space);
        bool is_watched = is_wanted && !space->heap.has_failed;
        if (!is_watched)
            patch_restore_allocator(space, *module);
        vector_each(thread, &space->threads)
            notes_forget_requests(*thread);
        heap_status_set_watched(space, is_watched);
        survey_update(space);
        if (is_watched)
            stale_blocks_forget_all(space->threads.items[0]);
    }
}
