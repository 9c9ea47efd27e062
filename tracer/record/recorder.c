#include "tracer/record/recorder.h"

#include "base/alloc.h"
#include "tracer/plan/frame/tail_calls.h"
#include "tracer/plan/variables/unset.h"
#include "tracer/record/calls/found_frames.h"
#include "tracer/record/calls/inlined_frames.h"
#include "tracer/record/calls/thread_io.h"
#include "tracer/record/frames/step_rule.h"

struct recorded_thread {
    struct call_stack stack;
    inherited_frames inherited;
    struct thread_io io;
    struct running running;
    const struct site *returned_at; // if that is the latest site that it has reached
};

struct recorder {
    struct stack_context context;
    struct tracker *tracker;
    struct map threads;
    struct recorded_thread *latest; // the thread of the latest call to this recorder
    uint32_t latest_key;
    struct recorded_thread *last_to_step;
    bool has_ended, has_crashed;
};

struct recorder *recorder_create(const struct recorder_options *options, struct feed *feed)
{
    struct recorder *recorder = NEW(struct recorder);
    recorder->context.options = *options;
    recorder->context.entry_calls = options->earlier_entry_calls;
    recorder->context.feed = feed;
    recorder->tracker = feed_tracker(feed);
    return recorder;
}

static void free_thread(struct recorded_thread *thread)
{
    call_stack_free(&thread->stack);
    found_frames_forget(&thread->stack, &thread->inherited);
    thread_io_free(&thread->io);
    free(thread);
}

void recorder_destroy(struct recorder *recorder)
{
    if (!recorder)
        return;
    map_each(entry, &recorder->threads)
        free_thread(entry->value);
    map_free(&recorder->threads);
    parked_frames_forget(&recorder->context.parked);
    free(recorder);
}

static bool is_open(const struct recorder *recorder)
{
    return !recorder->has_ended && feed_is_open(recorder->context.feed);
}

static struct recorded_thread *thread_of(struct recorder *recorder, uint32_t key)
{
    if (key == recorder->latest_key)
        return recorder->latest;
    struct recorded_thread *thread = map_get(&recorder->threads, key);
    if (!thread) {
        thread = NEW(struct recorded_thread);
        thread->stack.context = &recorder->context;
        thread->stack.thread = feed_add_thread(recorder->context.feed, key);
        thread->running = (struct running){ thread->stack.thread, .frames = &thread->stack.frames };
        map_put(&recorder->threads, key, thread);
    }
    recorder->latest_key = key;
    return recorder->latest = thread;
}

void recorder_stack(struct recorder *recorder, uint32_t key, const struct snapshot *frames,
                    size_t count, bool at_once)
{
    struct recorded_thread *thread = thread_of(recorder, key);
    if (is_open(recorder))
        found_frames_add(&thread->stack, at_once ? NULL : &thread->inherited, frames, count);
}

static void pass_silent_site(struct call_stack *stack, const struct snapshot *snapshot)
{
    struct call_frame *frame = call_stack_peek(stack, snapshot);
    if (frame)
        unset_locals_reach(&frame->unset, snapshot, &stack->prints);
}

static void pass_tail_call(struct call_stack *stack, struct call_frame *real,
                           const struct site *site)
{
    real->tail_call = site;
    // Where it leads is not watched, so its end would be missed.
    if (site->flags & SITE_RETURNS && real->is_outermost_entry && !real->is_wanted &&
        !tail_call_is_to_entry(site))
        while (stack->frames.items + stack->frames.count > real)
            call_stack_pop_unseen(stack);
}

static void reach_in_frame(struct recorder *recorder, struct recorded_thread *thread,
                           struct call_frame *frame, const struct snapshot *snapshot)
{
    struct call_stack *stack = &thread->stack;
    const struct site *site = snapshot->site;
    if (!frame->is_emitted && site->flags != SITE_ENTERS)
        call_stack_emit_call(stack, frame, if_arguments(snapshot));
    if (frame->is_emitted)
        recorder->last_to_step = thread;
    if (site->flags & SITE_RETURNS)
        call_stack_return(stack, snapshot);
    else if (site->flags & SITE_STATEMENT && frame->is_emitted && step_rule_reach(frame, site))
        call_stack_emit_step(&thread->stack, site, snapshot, false);
    else if (site->flags & SITE_CARRIES && stack->came_back)
        thread_io_keep_carrier(&thread->io, snapshot);
}

static inline void reach_site(struct recorder *recorder, struct recorded_thread *thread,
                              const struct snapshot *snapshot)
{
    struct call_stack *stack = &thread->stack;
    if (snapshot->site->flags == SITE_SILENT) {
        pass_silent_site(stack, snapshot);
        return;
    }
    if (thread->inherited.count)
        found_frames_emit(stack, &thread->inherited);
    thread->io.carrier.size = 0;

    const struct site *site = snapshot->site;
    struct call_frame *real = site->flags & SITE_ENTERS ? call_stack_enter(stack, snapshot)
                                                        : call_stack_find(stack, snapshot);
    struct snapshot marked;
    if (real->unset.at_site) {
        marked = *snapshot;
        marked.unset = unset_locals_reach(&real->unset, snapshot, &stack->prints);
        snapshot = &marked;
    }
    real->tail_call = NULL;
    if (site->flags & SITE_TAIL_CALLS)
        pass_tail_call(stack, real, site);
    else if (!site->function->inlined)
        reach_in_frame(recorder, thread, real, snapshot);
    else if (!inlined_frames_ignore(stack, site))
        reach_in_frame(recorder, thread, inlined_frames_reach(stack, site), snapshot);
}

void recorder_snapshot(struct recorder *recorder, uint32_t key, const struct snapshot *snapshot)
{
    if (!is_open(recorder))
        return;
    struct recorded_thread *thread = thread_of(recorder, key);
    tracker_begin_visit(recorder->tracker, &thread->running, snapshot);
    thread->returned_at = snapshot->site->flags == SITE_RETURNS ? snapshot->site : NULL;
    reach_site(recorder, thread, snapshot);
    tracker_end_visit(recorder->tracker, &thread->running);
}

static void emit_memory_error(const struct recorder *recorder, struct recorded_thread *thread,
                              const struct memory_error *error)
{
    const struct recorder_options *options = &recorder->context.options;
    thread_io_emit(&thread->io, &thread->stack,
                   &(struct io_event){ IO_ERROR, false, MEMORY_ERROR_LABEL, error->text,
                                       strlen(error->text), 0 });
    if (options->report)
        options->report(options->context, error);
}

void recorder_hook(struct recorder *recorder, uint32_t key, const struct hook_record *record)
{
    if (!is_open(recorder))
        return;
    struct recorded_thread *thread = thread_of(recorder, key);
    if (recorder->context.options.needs_entry && !call_stack_emitted_frame(&thread->stack)) {
        tracker_unseen(recorder->tracker, &thread->running, UNSEEN_ELSEWHERE);
        return;
    }
    const struct memory_error *error = tracker_hook(recorder->tracker, &thread->running, record);
    if (error)
        emit_memory_error(recorder, thread, error);
}

// All that reach_site() does for a statement of the innermost frame, if that has not moved.
static inline bool reach_plain_site(struct recorder *recorder, struct recorded_thread *thread,
                                    const struct snapshot *snapshot)
{
    struct call_stack *stack = &thread->stack;
    const struct site *site = snapshot->site;
    if ((site->flags & ~(uint32_t)SITE_LOOP_HEAD) != SITE_STATEMENT || snapshot->size ||
        !stack->frames.count)
        return false;
    struct call_frame *frame = vector_last(&stack->frames);
    if (!frame_is(frame, site->function, snapshot->cfa) || !frame->is_emitted || frame->tail_call ||
        site->function->inlined || !tracker_stays(recorder->tracker, snapshot))
        return false;
    thread->returned_at = NULL;
    thread->io.carrier.size = 0;
    recorder->last_to_step = thread;
    if (frame->unset.at_site)
        unset_locals_pass(&frame->unset, site);
    if (step_rule_reach(frame, site))
        call_stack_emit_plain_step(stack, snapshot);
    return true;
}

// A large program has more sites and hooks than a cache holds. Returns where the next record is.
static inline size_t prefetch_record(const struct plan *plan, const uint8_t *bytes, size_t at,
                                     size_t size)
{
    enum { CACHE_LINE = 64 };
    struct record_header header;
    if (at + sizeof(header) > size)
        return at;
    memcpy(&header, bytes + at, sizeof(header));
    // A branch on `is_hook` would often be mispredicted.
    const size_t counts[] = { plan->sites.count, plan->hooks.count };
    const void *const lists[] = { plan->sites.items, plan->hooks.items };
    if (header.site < counts[header.is_hook]) {
        const char *item = ((const char *const *)lists[header.is_hook])[header.site];
        __builtin_prefetch(item);
        __builtin_prefetch(item + CACHE_LINE);
    }
    return at + header.size;
}

struct records_taken recorder_lean_records(struct recorder *recorder, uint32_t key,
                                           const uint8_t *bytes, size_t size)
{
    enum { RECORDS_AHEAD = 8, BYTES_AHEAD = 1024, CACHED_SITES = 1024 };
    const struct plan *plan = feed_plan(recorder->context.feed);
    struct recorded_thread *thread = thread_of(recorder, key);
    struct records_taken taken = { 0 };
    struct record_parts parts;
    if (recorder->context.options.needs_entry || thread->inherited.count)
        return taken;
    // In the near way, long records lie between the lean ones.
    size_t ahead =
        tracker_is_whole(recorder->tracker) && plan->sites.count > CACHED_SITES ? 0 : size;
    for (int i = 0; i < RECORDS_AHEAD; i++)
        ahead = prefetch_record(plan, bytes, ahead, size);
    for (; is_open(recorder) && record_parse(plan, bytes + taken.size, size - taken.size, &parts) &&
           parts.header.is_lean && !parts.header.has_output && parts.header.site != HEAP_SITE;
         taken.size += parts.header.size) {
        __builtin_prefetch(bytes + taken.size + BYTES_AHEAD);
        ahead = prefetch_record(plan, bytes, ahead, size);
        if (parts.header.is_hook) {
            const struct hook_record record = hook_of_record(plan, &parts);
            const struct memory_error *error =
                tracker_store(recorder->tracker, &thread->running, &record);
            if (error)
                emit_memory_error(recorder, thread, error);
            continue;
        }
        const struct snapshot snapshot = snapshot_of_record(plan, &parts);
        taken.sites++;
        if (!reach_plain_site(recorder, thread, &snapshot))
            recorder_snapshot(recorder, key, &snapshot);
    }
    return taken;
}

void recorder_unseen(struct recorder *recorder, uint32_t key, enum unseen_cause cause)
{
    if (is_open(recorder))
        tracker_unseen(recorder->tracker, &thread_of(recorder, key)->running, cause);
}

void recorder_block(struct recorder *recorder, uint32_t key, enum heap_change change,
                    const struct region_answer *block)
{
    if (!is_open(recorder))
        return;
    struct recorded_thread *thread = thread_of(recorder, key);
    const struct memory_error *error =
        tracker_block(recorder->tracker, &thread->running, change, *block);
    if (error)
        emit_memory_error(recorder, thread, error);
}

void recorder_survey(struct recorder *recorder, const struct survey *survey)
{
    if (is_open(recorder))
        tracker_survey(recorder->tracker, survey);
}

void recorder_remapped(struct recorder *recorder, uint32_t key, uint64_t start, uint64_t end,
                       enum remapping how)
{
    if (is_open(recorder))
        tracker_remapped(recorder->tracker, &thread_of(recorder, key)->running, start, end, how);
}

void recorder_io(struct recorder *recorder, uint32_t key, const struct io_event *io)
{
    if (!is_open(recorder))
        return;
    struct recorded_thread *thread = thread_of(recorder, key);
    if (call_stack_emitted_frame(&thread->stack) || thread->stack.outlived_main)
        thread_io_emit(&thread->io, &thread->stack, io);
}

static void emit_unfinished(struct recorded_thread *thread)
{
    thread_io_emit_unfinished(&thread->io, &thread->stack);
}

static void emit_error(struct recorded_thread *thread, const char *message)
{
    struct io_event error = { IO_ERROR, false, "", message, strlen(message), 0 };
    thread_io_emit(&thread->io, &thread->stack, &error);
}

void recorder_signal_begins(struct recorder *recorder, uint32_t key, uint64_t frame)
{
    struct recorded_thread *thread = thread_of(recorder, key);
    if (thread->stack.frames.count && is_open(recorder))
        call_stack_signal_begins(&thread->stack, frame);
}

void recorder_signal_ends(struct recorder *recorder, uint32_t key, uint64_t frame)
{
    if (is_open(recorder))
        call_stack_signal_ends(&thread_of(recorder, key)->stack, frame);
}

void recorder_mark_unset(struct recorder *recorder, uint32_t key, struct snapshot *found)
{
    struct recorded_thread *thread = map_get(&recorder->threads, key);
    bool saw_all = thread && found->site && (is_open(recorder) || recorder->has_crashed);
    const struct call_frame *frame = saw_all ? call_stack_peek(&thread->stack, found) : NULL;
    found->unset = frame ? unset_locals_between(&frame->unset, found, &thread->stack.prints) : 0;
}

static void step_to_crash(struct recorder *recorder, uint32_t key, struct snapshot innermost)
{
    struct recorded_thread *thread = thread_of(recorder, key);
    recorder_mark_unset(recorder, key, &innermost);
    found_frames_emit(&thread->stack, &thread->inherited);
    found_frames_step_to(&thread->stack, &innermost);
}

void recorder_crash(struct recorder *recorder, uint32_t key, const struct snapshot *frame,
                    const char *message)
{
    if (!is_open(recorder))
        return;
    struct recorded_thread *thread = thread_of(recorder, key);
    emit_unfinished(thread);
    recorder->has_crashed = true;
    tracker_settle(recorder->tracker, &thread->running);
    if (frame)
        step_to_crash(recorder, key, *frame);
    if (!call_stack_emitted_frame(&thread->stack))
        thread = recorder->last_to_step;
    if (thread)
        emit_error(thread, message);
    recorder->has_ended = true;
}

bool recorder_error(struct recorder *recorder, uint32_t key, const struct snapshot *frame,
                    const char *message)
{
    if (!is_open(recorder))
        return false;
    struct recorded_thread *thread = thread_of(recorder, key);
    if (!call_stack_emitted_frame(&thread->stack))
        return false;
    tracker_settle(recorder->tracker, &thread->running);
    step_to_crash(recorder, key, *frame);
    emit_error(thread, message);
    return is_open(recorder);
}

recorded_call_list recorder_open_calls(struct recorder *recorder, uint32_t key, uint64_t pc)
{
    const struct recorded_thread *thread = map_get(&recorder->threads, key);
    recorded_call_list calls = { 0 };
    if (!thread || !is_open(recorder) || recorder->context.options.needs_entry)
        return calls;
    // The thread stands on the return instruction, or has returned to an address without code.
    if (thread->returned_at && (pc == thread->returned_at->address || !pc))
        vector_push(&calls, (struct recorded_call){ thread->returned_at, true });
    for (size_t i = thread->stack.frames.count; i-- > 0;) {
        const struct call_frame *frame = &thread->stack.frames.items[i];
        if (frame->is_emitted && frame->last_step && !frame->tail_call)
            vector_push(&calls, (struct recorded_call){ frame->last_step, false });
    }
    return calls;
}

const struct site *recorder_current_site(struct recorder *recorder, uint32_t key)
{
    struct recorded_thread *thread = map_get(&recorder->threads, key);
    const struct call_frame *frame = thread ? call_stack_emitted_frame(&thread->stack) : NULL;
    return frame ? frame->last_step : NULL;
}

void recorder_thread_ends(struct recorder *recorder, uint32_t key)
{
    struct recorded_thread *thread = map_get(&recorder->threads, key);
    if (!thread)
        return;
    if (is_open(recorder)) {
        emit_unfinished(thread);
        call_stack_emit(&thread->stack, &(struct raw_event){ .kind = EVENT_THREAD_END });
    }
    map_remove(&recorder->threads, key);
    recorder->latest_key = 0;
    if (recorder->last_to_step == thread)
        recorder->last_to_step = NULL;
    free_thread(thread);
}

void recorder_exec(struct recorder *recorder, uint32_t key)
{
    struct recorded_thread *thread = thread_of(recorder, key);
    found_frames_forget(&thread->stack, &thread->inherited);
    while (thread->stack.frames.count && is_open(recorder))
        call_stack_pop(&thread->stack, NULL);
    if (is_open(recorder))
        tracker_exec(recorder->tracker, &thread->running);
    thread->stack.outlived_main = false;
    parked_frames_forget(&recorder->context.parked);
}

void recorder_finish(struct recorder *recorder)
{
    if (is_open(recorder))
        map_each(entry, &recorder->threads)
            emit_unfinished(entry->value);
    recorder->has_ended = true;
}

struct last_step recorder_last_step(const struct recorder *recorder, uint32_t key)
{
    struct last_step last = feed_last_step(recorder->context.feed);
    enum log_state state = feed_totals(recorder->context.feed).state;
    const struct recorded_thread *thread = map_get(&recorder->threads, key);
    bool is_current = thread && thread->stack.thread == last.thread &&
                      (state == LOG_OPEN || state == LOG_FINISHED) &&
                      !recorder->context.options.needs_entry;
    return is_current ? last : (struct last_step){ 0 };
}

enum interest recorder_interest(const struct recorder *recorder)
{
    const struct stack_context *context = &recorder->context;
    if (!is_open(recorder))
        return INTEREST_NONE;
    if (!context->options.needs_entry || context->open_wanted_entries || context->inherited_entries)
        return INTEREST_ALL;
    if (context->entry_calls >= context->options.nth_to)
        return INTEREST_NONE;
    if (context->open_hosts)
        return INTEREST_ALL;
    return context->open_entries ? INTEREST_ENTRY_CALL : INTEREST_ENTRIES;
}

struct recorder_totals recorder_totals(const struct recorder *recorder)
{
    const struct stack_context *context = &recorder->context;
    return (struct recorder_totals){
        .entry_calls = context->entry_calls,
        .ended_entry_calls =
            context->entry_calls - MIN(context->entry_calls, context->open_entries),
    };
}
