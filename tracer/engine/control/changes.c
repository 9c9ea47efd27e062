#include "tracer/engine/control/changes.h"

#include "tracer/engine/access/descriptors.h"
#include "tracer/engine/attach/intercepts.h"
#include "tracer/engine/capture/rings.h"
#include "tracer/engine/capture/snapshots.h"
#include "tracer/engine/capture/stack.h"
#include "tracer/engine/code/arming.h"
#include "tracer/engine/code/patching.h"
#include "tracer/engine/control/resume.h"
#include "tracer/engine/control/rewatch.h"
#include "tracer/engine/control/spaces.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/pause.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/crash/throw_traps.h"
#include "tracer/engine/loading/heap_watch.h"
#include "tracer/engine/memory/heap_status.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/memory/thread_notes.h"
#include "tracer/engine/syscalls/footprint.h"
#include "tracer/engine/syscalls/idle.h"
#include "tracer/plan/module.h"

static void restore_stepless_code(struct space *space)
{
    arming_restore_stepless(space);
    vector_each(thread, &space->threads)
        snapshot_emit_unseen(*thread, UNSEEN_ELSEWHERE);
}

static bool is_out_of_the_way(const struct thread *thread)
{
    if (thread->run.state == THREAD_PARKED || thread->run.state == THREAD_EXITING)
        return true;
    if (thread->run.state != THREAD_RUNNING || thread->run.fork == FORK_BEGUN ||
        descriptors_must_await(thread))
        return false;
    // Nothing interrupts the parent of a vfork, and its child may be parked.
    if (thread_waits_for_vfork(thread))
        return !space_awaits_attach(thread->space);
    return thread->run.in_syscall && thread->space->pause != PAUSE_ALL;
}

static void change_watch(struct space *space, enum watch_level watch)
{
    uint64_t began = clock_now();
    bool changes_watch = watch != space->mode.watch;
    mode_take_wanted_engine(space);
    mode_set_watch(space, watch);
    vector_each(module, &space->modules.list) {
        if (changes_watch) {
            patch_restore_module(space, *module);
            arm_module(space, *module);
        } else if (!patch_leave_copies(space, *module)) {
            heap_status_fail(space);
        }
    }
    vector_each(thread, &space->threads)
        if (changes_watch && !(watch == WATCH_ALL && notes_of(*thread)->entry_cfa))
            notes_forget_frames(*thread);
    heap_watch_update(space);
    survey_update(space);
    if (watch == WATCH_NOTHING) {
        intercepts_remove(space);
        footprint_before_unwatched(space);
    }
    mode_end_change(space, clock_now() - began);
}

static void arm_awaited_functions(struct space *space)
{
    vector_each(thread, &space->threads) {
        uint64_t address = (*thread)->location.position.address;
        struct module *module =
            (*thread)->run.state == THREAD_PARKED ? modules_at(space, address) : NULL;
        struct function_plan *function =
            module && module->functions ? module_function_at(module->plan, address) : NULL;
        if (function && function->entry == address)
            arm_function(space, module, function);
    }
}

// All is watched at first, since only the stack shows whether a call of an entry is open.
static void rewatch(struct space *space, struct thread *child)
{
    if (!rewatch_catch_up(space, child))
        return;
    change_watch(space, WATCH_ALL);
    if (space_is_patched(space))
        stack_emit(child, STACK_INHERITED_UNWATCHED);
}

// `helper` is a parked thread that can make calls. Without one, all are in system calls.
static void change(struct space *space, struct thread *helper)
{
    rings_drain(space);
    if (helper)
        descriptors_renew(helper);
    if (space->mode.phase == SPACE_NEW && helper)
        space_start(space, helper);
    if (space->wants_rewatch)
        rewatch(space, helper);
    if (space_is_idle(space) && helper && space->pause == PAUSE_ALL)
        idle_end(space, helper);
    enum watch_level watch = mode_wanted_watch(space);
    if (!space_is_idle(space) &&
        (watch != space->mode.watch || space->mode.engine != space->mode.wanted_engine))
        change_watch(space, watch);
    else
        heap_watch_update(space);
    if (space_wants_stepless_restored(space))
        restore_stepless_code(space);
    arm_awaited_functions(space);
    throw_traps_update(space);
    if (space->footprint.wanted != space->footprint.shed && space->pause == PAUSE_ALL)
        footprint_shed(space, helper);
    if (space->mode.wants_release && space->pause == PAUSE_ALL)
        space_release(space, helper);
    else if (space->idle.phase == IDLE_WANTED && helper)
        idle_begin(space, helper);
}

// Returns false while some thread has yet to stop.
static bool find_helper(const struct space *space, struct thread **helper)
{
    *helper = NULL;
    vector_each(thread, &space->threads) {
        if (!is_out_of_the_way(*thread))
            return false;
        if (!*helper && (*thread)->run.state == THREAD_PARKED)
            *helper = *thread;
    }
    return *helper || space->pause != PAUSE_ALL;
}

void changes_proceed(struct space *space)
{
    for (struct thread *helper; space->pause && find_helper(space, &helper);) {
        change(space, helper);
        pause_end(space);
        // A thread that resumes may leave the list, or ask for the next pause.
        for (size_t i = space->threads.count; i-- > 0 && !space->pause;) {
            struct thread *thread = space->threads.items[i];
            if (thread->run.state == THREAD_PARKED) {
                thread_end_hold(thread);
                thread_resume(thread);
            }
        }
    }
}
