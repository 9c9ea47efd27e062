// The part of recorder.h that takes what the capture yields: sites, hooks and blocks.
#include "tracer/plan/frame/tail_calls.h"
#include "tracer/record/calls/inlined_frames.h"
#include "tracer/record/frames/step_rule.h"
#include "tracer/record/recorder.h"
#include "tracer/record/recorder_state.h"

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

static ALWAYS_INLINE void reach_in_frame(struct recorder *recorder, struct recorded_thread *thread,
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
        call_stack_emit_statement(stack, snapshot);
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
    if (real->unset.at_site && !snapshot->size) {
        unset_locals_pass(&real->unset, site);
    } else if (real->unset.at_site) {
        marked = *snapshot;
        marked.unset = unset_locals_reach(&real->unset, snapshot, &stack->prints);
        snapshot = &marked;
    }
    real->tail_call = NULL;
    if (site->flags & SITE_TAIL_CALLS)
        pass_tail_call(stack, real, site);
    else if (!site->function->inlined || !inlined_frames_ignore(stack, site))
        reach_in_frame(recorder, thread,
                       site->function->inlined ? inlined_frames_reach(stack, site) : real,
                       snapshot);
}

static void visit(struct recorder *recorder, struct recorded_thread *thread,
                  const struct snapshot *snapshot)
{
    tracker_begin_visit(recorder->tracker, &thread->running, snapshot);
    feed_note_stale(recorder->context.feed, thread->stack.thread, snapshot);
    thread->returned_at = snapshot->site->flags == SITE_RETURNS ? snapshot->site : NULL;
    reach_site(recorder, thread, snapshot);
    tracker_end_visit(recorder->tracker, &thread->running);
}

void recorder_snapshot(struct recorder *recorder, uint32_t key, const struct snapshot *snapshot)
{
    if (is_open(recorder))
        visit(recorder, thread_of(recorder, key), snapshot);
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

static ALWAYS_INLINE void take_hook(struct recorder *recorder, struct recorded_thread *thread,
                                    const struct hook_record *record)
{
    const struct memory_error *error = tracker_hook(recorder->tracker, &thread->running, record);
    if (error)
        emit_memory_error(recorder, thread, error);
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
    take_hook(recorder, thread, record);
}

// While the records of one thread are taken, one after the other.
struct series {
    struct recorder *recorder;
    struct recorded_thread *thread;
    // The innermost frame, if the latest site was a plain statement of it; else NULL.
    struct call_frame *frame;
    struct unset_locals *unset;
    uint64_t stack_pointer;
    table_ref objects;
};

static inline bool is_in_frame_of(const struct call_frame *frame, const struct snapshot *snapshot)
{
    return frame->function == snapshot->site->function && frame->cfa == snapshot->cfa &&
           frame->inlined == snapshot->site->inlined;
}

// Does what visit() would before the step rule, if the statement is one of the innermost frame, and
// that is as it was.
static inline bool go_on_in_frame(struct series *series, const struct snapshot *snapshot)
{
    struct recorded_thread *thread = series->thread;
    if (!thread->stack.frames.count)
        return false;
    struct call_frame *frame = vector_last(&thread->stack.frames), *real = frame_real(frame);
    if (!is_in_frame_of(frame, snapshot) || !frame->is_emitted || real->tail_call ||
        !tracker_revisit(series->recorder->tracker, &thread->running, snapshot))
        return false;
    thread->returned_at = NULL;
    thread->io.carrier.size = 0;
    series->recorder->last_to_step = thread;
    series->frame = frame;
    series->unset = &real->unset;
    series->stack_pointer = snapshot->stack_pointer;
    series->objects = snapshot->site->objects;
    return true;
}

static inline bool stays_in_frame(const struct series *series, const struct snapshot *snapshot)
{
    return series->frame && is_in_frame_of(series->frame, snapshot) &&
           series->stack_pointer == snapshot->stack_pointer &&
           series->objects == snapshot->site->objects && tracker_stays(series->recorder->tracker);
}

static inline void take_site(struct series *series, const struct snapshot *snapshot)
{
    const struct site *site = snapshot->site;
    if (!snapshot->is_lean || (site->flags & ~(uint32_t)SITE_LOOP_HEAD) != SITE_STATEMENT ||
        !(stays_in_frame(series, snapshot) || go_on_in_frame(series, snapshot)) ||
        (snapshot->size && series->unset->at_site)) {
        series->frame = NULL;
        visit(series->recorder, series->thread, snapshot);
        return;
    }
    feed_note_stale(series->recorder->context.feed, series->thread->stack.thread, snapshot);
    if (series->unset->at_site)
        unset_locals_pass(series->unset, site);
    if (step_rule_reach(series->frame, site))
        call_stack_emit_statement(&series->thread->stack, snapshot);
}

// The records were written by another processor.
static inline void prefetch_bytes(const uint8_t *bytes, size_t size)
{
    enum { CACHE_LINE = 64 };
    __builtin_prefetch(bytes);
    for (size_t at = CACHE_LINE; at < size; at += CACHE_LINE)
        __builtin_prefetch(bytes + at);
}

struct records_taken recorder_records(struct recorder *recorder, uint32_t key,
                                      struct record_series records)
{
    enum { BYTES_AHEAD = 1024, HEADER = sizeof(struct record_header) };
    const struct plan *plan = feed_plan(recorder->context.feed);
    struct series series = { recorder, .thread = thread_of(recorder, key) };
    struct records_taken taken = { 0 };
    if (recorder->context.options.needs_entry || series.thread->inherited.count ||
        !is_open(recorder))
        return taken;
    const struct log_totals *log = log_totals(feed_log(recorder->context.feed));
    const uint8_t *at = records.bytes, *end = at + records.size;
    for (size_t size; log->state == LOG_OPEN && end - at >= HEADER; at += size) {
        // The program may be changing it, so each member is read once.
        const volatile struct record_header *header = (const struct record_header *)at;
        uint64_t ticket = header->ticket;
        if (!record_size_is_sane(size = header->size, (size_t)(end - at)) || header->has_output ||
            ticket >= records.ticket_limit)
            break;
        prefetch_bytes(at + BYTES_AHEAD, size);
        if (header->is_hook) {
            struct hook *hook = recorded_hook(plan, header->site);
            if (!hook)
                break;
            bool has_spans = !header->is_lean;
            if (has_spans) // they may tell of unseen code
                series.frame = NULL;
            take_hook(recorder, series.thread,
                      &(struct hook_record){ hook, header->address, at + HEADER, size - HEADER,
                                             has_spans, ticket });
            continue;
        }
        const struct site *site = recorded_site(plan, header->site);
        if (!site)
            break;
        const struct snapshot snapshot = { site, header->address, at + HEADER,     size - HEADER,
                                           0,    ticket,          header->is_lean, false };
        take_site(&series, &snapshot);
        taken.sites++;
        taken.near_sites = snapshot.is_lean ? 0 : taken.near_sites + 1;
    }
    taken.size = (size_t)(at - records.bytes);
    return taken;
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
