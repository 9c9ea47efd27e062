#include "session/crash/thread_report.h"

#include "session/crash/stack_frames.h"

static const char *copy_text(struct arena *arena, const char *text)
{
    return text ? arena_string(arena, text) : NULL;
}

static struct stack_trace copy_place(struct arena *arena, const struct stack_trace *stack)
{
    const struct stack_frame *recorded = innermost_recorded_frame(stack);
    if (!recorded)
        return (struct stack_trace){ 0 };
    size_t count = recorded > stack->frames ? 2 : 1;
    struct stack_frame *frames = arena_copy(arena, recorded + 1 - count, count * sizeof(*frames));
    for (struct stack_frame *frame = frames; frame < frames + count; frame++) {
        frame->function = copy_text(arena, frame->function);
        frame->module = copy_text(arena, frame->module);
        frame->path = copy_text(arena, frame->path);
        frame->snapshot = (struct snapshot){ .site = frame->snapshot.site };
    }
    return (struct stack_trace){ frames, count, false };
}

void thread_report_add(struct thread_report *report, const struct thread_dump *last)
{
    struct ended_thread thread = { .last = *last };
    thread.last.stack = copy_place(&report->arena, &last->stack);
    thread.last.mutex_name = copy_text(&report->arena, last->mutex_name);
    vector_push(&report->threads, thread);
}

// The kernel may use an id again, so the latest thread with it counts.
static size_t number_of(pid_t id, const pid_t *ids, size_t id_count)
{
    size_t number = id_count;
    while (number && ids[number - 1] != id)
        number--;
    return number;
}

static int compare_threads(const void *left, const void *right)
{
    const struct ended_thread *a = left, *b = right;
    if (a->number && b->number)
        return COMPARE(a->number, b->number);
    return a->number || b->number ? COMPARE(!a->number, !b->number)
                                  : COMPARE(a->last.id, b->last.id);
}

static const struct ended_thread *awaited_by(const struct thread_report *report,
                                             const struct ended_thread *waiting)
{
    vector_each(thread, &report->threads)
        if (waiting->last.wait != WAITS_FOR_NOTHING && thread->last.id == waiting->last.awaited)
            return thread;
    return NULL;
}

// Whether the waits lead from the thread back to it, past none that is listed before it.
static bool starts_cycle(const struct thread_report *report, const struct ended_thread *first)
{
    const struct ended_thread *at = first->awaited;
    for (size_t steps = 0; at && at > first && steps < report->threads.count; steps++)
        at = at->awaited;
    return at == first;
}

void thread_report_finish(struct thread_report *report, const pid_t *ids, size_t id_count)
{
    vector_each(thread, &report->threads) {
        thread->number = number_of(thread->last.id, ids, id_count);
        thread->awaited_number = number_of(thread->last.awaited, ids, id_count);
    }
    vector_sort(&report->threads, compare_threads);
    vector_each(thread, &report->threads)
        thread->awaited = awaited_by(report, thread);
    vector_each(thread, &report->threads) {
        thread->starts_deadlock = starts_cycle(report, thread);
        report->has_deadlock |= thread->starts_deadlock;
    }
}

bool thread_report_adds_to_stack(const struct thread_report *report)
{
    return report->threads.count > 1 ||
           (report->threads.count && report->threads.items->last.wait == WAITS_FOR_MUTEX);
}

void thread_report_free(struct thread_report *report)
{
    vector_free(&report->threads);
    arena_free(&report->arena);
}
