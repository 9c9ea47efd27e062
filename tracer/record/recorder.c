#include "tracer/record/recorder.h"

#include "base/alloc.h"
#include "tracer/plan/variables/unset.h"
#include "tracer/record/recorder_state.h"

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

void recorder_stack(struct recorder *recorder, uint32_t key, const struct snapshot *frames,
                    size_t count, bool at_once)
{
    struct recorded_thread *thread = thread_of(recorder, key);
    if (is_open(recorder))
        found_frames_add(&thread->stack, at_once ? NULL : &thread->inherited, frames, count);
}

void recorder_unseen(struct recorder *recorder, uint32_t key, enum unseen_cause cause)
{
    if (is_open(recorder))
        tracker_unseen(recorder->tracker, &thread_of(recorder, key)->running, cause);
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
        feed_note_stale(recorder->context.feed, thread->stack.thread, NULL);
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
    feed_note_stale(recorder->context.feed, thread->stack.thread, NULL);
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
