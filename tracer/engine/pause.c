#include "tracer/engine/pause.h"

#include "base/alloc.h"
#include "tracer/engine/attach/gates.h"
#include "tracer/engine/crash/tripwires.h"
#include "tracer/engine/descriptors.h"
#include "tracer/engine/doze.h"
#include "tracer/engine/memory/footprint.h"
#include "tracer/engine/memory/heap_watch.h"
#include "tracer/engine/memory/memory_notes.h"
#include "tracer/engine/memory/surveys.h"
#include "tracer/engine/modules.h"
#include "tracer/engine/patching.h"
#include "tracer/engine/resume.h"
#include "tracer/engine/revival.h"
#include "tracer/engine/rings.h"
#include "tracer/engine/snapshots.h"
#include "tracer/engine/space.h"
#include "tracer/engine/stack.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/module.h"
#include "tracer/plan/sites.h"

// Outside the entries' calls, all code stays patched for as long as a change would cost, since the
// next call may come soon. And entries that are called often are cheaper to probe than to trap.
enum { SHORTEST_QUIET = 200 * MICROSECOND, FREQUENT_ENTRY_HITS = 64 };

// Hooks slow templates down many times. That is the price of the whole way; a run that stays in the
// near way gains little by it, since a template's write is blamed on the calling line anyway.
enum { MOST_NEAR_SNAPSHOTS_WITH_STEPLESS_HOOKS = 50000 };

static bool wants_to_leave_stepless_code(const struct space *space)
{
    return space->has_stepless_copies &&
           space->near_snapshots > MOST_NEAR_SNAPSHOTS_WITH_STEPLESS_HOOKS;
}

static void leave_stepless_code(struct space *space)
{
    space->has_stepless_copies = false;
    space->leaves_stepless_code = true;
    vector_each(module, &space->modules)
        patch_restore_stepless(space, *module);
    vector_each(thread, &space->threads)
        snapshot_tell_unseen(*thread, UNSEEN_ELSEWHERE);
}

void pause_request(struct space *space, enum pause pause)
{
    if (space->pause >= pause)
        return;
    space->pause = pause;
    vector_each(each, &space->threads) {
        struct thread *thread = *each;
        if (thread->state == THREAD_QUEUED)
            thread->state = THREAD_PARKED;
        else if (thread->state == THREAD_RUNNING && (pause == PAUSE_ALL || !thread->in_syscall))
            thread_interrupt(thread);
    }
}

static enum watch wanted_watch(struct space *space)
{
    enum demand demand = space_demand(space);
    if (demand_is_over(demand) || space->wants_release ||
        (space->has_started && space->watch == WATCH_NOTHING))
        return WATCH_NOTHING;
    if (demand == DEMAND_ALL) {
        space->quiet_since = 0;
        return WATCH_ALL;
    }
    if (space->watch != WATCH_ALL)
        return space->engine->uses_rings && space->entry_hits > FREQUENT_ENTRY_HITS ? WATCH_ALL
                                                                                    : WATCH_ENTRIES;
    uint64_t now = clock_now();
    if (!space->quiet_since)
        space->quiet_since = now;
    uint64_t patience = MAX(SHORTEST_QUIET, 2 * space->change_cost);
    return tracer_is_due(space->tracer, space->quiet_since + patience, now) ? WATCH_ENTRIES
                                                                            : WATCH_ALL;
}

void pause_if_demand_changed(struct space *space)
{
    if (space->pause == PAUSE_ALL || !space->has_started || space->is_released)
        return;
    enum watch wanted = wanted_watch(space);
    space->wants_release |= wanted == WATCH_NOTHING && space->tracer->is_attached;
    if (space->wants_release || space->wanted_shedding != space->shed ||
        (space->is_dozing && wanted != space->watch))
        pause_request(space, PAUSE_ALL);
    else if (wanted != space->watch || wants_to_leave_stepless_code(space))
        pause_request(space, PAUSE_USER_CODE);
}

bool pause_is_needed_to_arm(const struct space *space, const struct function_plan *function)
{
    if (space->threads.count == 1)
        return false;
    vector_each(thread, &space->threads)
        if ((*thread)->is_forking)
            return true;
    return space->is_late && space->engine->uses_rings && function->state != FUNCTION_IGNORED;
}

void pause_give_up_probe(struct space *space, const char *reason)
{
    if (!space->wanted_engine->uses_rings)
        return;
    if (space->has_functions)
        plan_warn(space->tracer->plan, "%s; going on with the slower breakpoint engine", reason);
    space->wanted_engine = &breakpoint_engine;
    pause_request(space, PAUSE_USER_CODE);
}

static bool is_out_of_the_way(const struct thread *thread)
{
    if (thread->state == THREAD_PARKED || thread->state == THREAD_EXITING)
        return true;
    if (thread->state != THREAD_RUNNING || thread->is_forking || descriptors_must_await(thread))
        return false;
    // Nothing interrupts the parent of a vfork, and its child may be parked.
    return thread->waits_for_vfork || (thread->in_syscall && thread->space->pause != PAUSE_ALL);
}

static void change_watch(struct space *space, enum watch watch)
{
    uint64_t began = clock_now();
    bool changes_watch = watch != space->watch;
    space->engine = space->wanted_engine;
    space->watch = watch;
    vector_each(module, &space->modules) {
        if (changes_watch) {
            patch_restore_module(space, *module);
            patch_module(space, *module);
        } else {
            patch_leave_copies(space, *module);
        }
    }
    vector_each(thread, &space->threads)
        if (changes_watch && !(watch == WATCH_ALL && memory_notes_of(*thread)->entry_cfa))
            memory_notes_forget_frames(*thread);
    heap_watch_update(space);
    survey_update(space);
    if (watch == WATCH_NOTHING)
        gates_remove(space);
    // From now on ctrace would not see the program run into a limit.
    if (watch == WATCH_NOTHING && !space->is_filtered && space->regions.count &&
        !space->tracer->is_attached && footprint_matters(space))
        space->wanted_shedding = SHED_ALL;
    space->is_late = true;
    space->entry_hits = 0;
    space->quiet_since = 0;
    space->change_cost = clock_now() - began;
}

static void arm_awaited_functions(struct space *space)
{
    vector_each(thread, &space->threads) {
        uint64_t address = (*thread)->position.address;
        struct module *module =
            (*thread)->state == THREAD_PARKED ? modules_at(space, address) : NULL;
        struct function_plan *function =
            module && module->functions ? module_function_at(module->plan, address) : NULL;
        if (function && function->entry == address)
            patch_arm(space, module, function);
    }
}

// All is watched at first, since only the stack tells whether a call of an entry is open.
static void revive(struct space *space, struct thread *child)
{
    space->wants_revival = false;
    if (!child || !revival_catch_up(child))
        return;
    change_watch(space, WATCH_ALL);
    if (space_is_patched(space))
        stack_tell(child, STACK_INHERITED_UNWATCHED);
}

// `helper` is a parked thread that can make calls. Without one, all are in system calls.
static void change(struct space *space, struct thread *helper)
{
    rings_drain(space);
    if (helper)
        descriptors_renew(helper);
    if (!space->has_started && helper) {
        space->watch = wanted_watch(space);
        space_start(space, helper);
    }
    if (space->wants_revival)
        revive(space, helper);
    if (space->is_dozing && helper && space->pause == PAUSE_ALL)
        doze_end(space, helper);
    enum watch watch = wanted_watch(space);
    if (!space->is_dozing && (watch != space->watch || space->engine != space->wanted_engine))
        change_watch(space, watch);
    else
        heap_watch_update(space);
    if (wants_to_leave_stepless_code(space))
        leave_stepless_code(space);
    arm_awaited_functions(space);
    tripwires_update(space);
    if (space->wanted_shedding != space->shed && space->pause == PAUSE_ALL)
        footprint_shed(space, helper);
    if (space->wants_release && space->pause == PAUSE_ALL)
        space_release(space, helper);
    else if (space->wants_doze && helper)
        doze_begin(space, helper);
}

// Returns false while some thread has yet to stop.
static bool find_helper(const struct space *space, struct thread **helper)
{
    *helper = NULL;
    vector_each(thread, &space->threads) {
        if (!is_out_of_the_way(*thread))
            return false;
        if (!*helper && (*thread)->state == THREAD_PARKED)
            *helper = *thread;
    }
    return *helper || space->pause != PAUSE_ALL;
}

void pause_proceed(struct space *space)
{
    for (struct thread *helper; space->pause && find_helper(space, &helper);) {
        change(space, helper);
        space->pause = PAUSE_NONE;
        // A thread that resumes may leave the list, or ask for the next pause.
        for (size_t i = space->threads.count; i-- > 0 && !space->pause;) {
            struct thread *thread = space->threads.items[i];
            if (thread->state == THREAD_PARKED) {
                thread->state = THREAD_STOPPED;
                thread_resume(thread);
            }
        }
    }
}
