#include "cli/recording/thread_report.h"

#include "base/alloc.h"
#include "cli/messages.h"
#include "cli/recording/process_trace.h"
#include "cli/recording/session.h"
#include "cli/recording/stack_report.h"

enum { MOST_LISTED = 32 };

void thread_report_add(struct process_trace *trace, const struct thread_dump *dump)
{
    struct buffer place = { 0 };
    stack_report_add_place(trace, &dump->stack, &place);
    struct ended_thread thread = { *dump, buffer_string(&place),
                                   .mutex = dump->mutex_name
                                                ? alloc_string(dump->mutex_name)
                                                : alloc_format("the mutex at %#lx", dump->mutex) };
    thread.dump.stack = (struct stack_trace){ 0 };
    thread.dump.mutex_name = NULL;
    vector_push(&trace->threads.ended, thread);
}

// 0 for a thread that the trace does not have. With --last, the numbers are settled only later.
static size_t number_of(const struct process_trace *trace, pid_t id)
{
    size_t number = trace->session->settings->last ? 0 : trace->threads.numbered.count;
    while (number && trace->threads.numbered.items[number - 1] != id)
        number--;
    return number;
}

static void add_name(const struct process_trace *trace, pid_t id, struct buffer *out)
{
    size_t number = number_of(trace, id);
    if (number)
        buffer_format(out, "thread %zu", number);
    else
        buffer_format(out, "the thread with id %d", id);
}

static const struct ended_thread *awaited_by(const struct thread_report *report,
                                             const struct ended_thread *waiting)
{
    vector_each(thread, &report->ended)
        if (waiting->dump.wait != WAITS_FOR_NOTHING && thread->dump.id == waiting->dump.awaited)
            return thread;
    return NULL;
}

// Whether the waits lead from the thread back to it, past none that is listed before it.
static bool starts_circle(const struct thread_report *report, const struct ended_thread *first)
{
    const struct ended_thread *at = awaited_by(report, first);
    for (size_t steps = 0; at && at > first && steps < report->ended.count; steps++)
        at = awaited_by(report, at);
    return at == first;
}

static void say_thread(const struct process_trace *trace, const struct ended_thread *thread)
{
    const struct thread_dump *dump = &thread->dump;
    bool is_live = awaited_by(&trace->threads, thread);
    AUTO_BUFFER struct buffer text = { 0 };
    add_name(trace, dump->id, &text);
    buffer_format(&text, " is in %s", thread->place);
    if (dump->wait == WAITS_FOR_MUTEX)
        buffer_format(&text, ", and waits for %s", thread->mutex);
    if (dump->wait == WAITS_FOR_MUTEX && dump->awaited) {
        buffer_add_string(&text, ", which is held by ");
        add_name(trace, dump->awaited, &text);
    } else if (is_live) {
        buffer_add_string(&text, ", and waits for the end of ");
        add_name(trace, dump->awaited, &text);
    }
    say("  %s", buffer_string(&text));
}

static void say_circle(const struct process_trace *trace, const struct ended_thread *first)
{
    AUTO_BUFFER struct buffer text = { 0 };
    add_name(trace, first->dump.id, &text);
    const struct ended_thread *at = awaited_by(&trace->threads, first);
    buffer_add_string(&text, at == first ? " waits for itself" : " waits for ");
    for (; at != first; at = awaited_by(&trace->threads, at)) {
        add_name(trace, at->dump.id, &text);
        buffer_add_string(&text, ", which waits for ");
        if (awaited_by(&trace->threads, at) == first)
            add_name(trace, first->dump.id, &text);
    }
    say("deadlock: %s", buffer_string(&text));
}

static int compare_threads(const void *left, const void *right)
{
    const struct ended_thread *a = left, *b = right;
    return COMPARE(a->rank, b->rank);
}

static void say_report(struct process_trace *trace)
{
    struct thread_report *report = &trace->threads;
    bool has_deadlock = false;
    vector_each(thread, &report->ended) {
        size_t number = number_of(trace, thread->dump.id);
        thread->rank = number ? number : report->numbered.count + (size_t)thread->dump.id;
    }
    vector_sort(&report->ended, compare_threads);
    vector_each(thread, &report->ended)
        has_deadlock |= starts_circle(report, thread);
    bool has_news = report->ended.count > 1 ||
                    (report->ended.count && report->ended.items->dump.wait == WAITS_FOR_MUTEX);
    if (!has_deadlock && !(report->lists_all && has_news))
        return;
    say("threads:");
    for (size_t i = 0; i < report->ended.count && i < MOST_LISTED; i++)
        say_thread(trace, &report->ended.items[i]);
    if (report->ended.count > MOST_LISTED)
        say("  ... and more");
    vector_each(thread, &report->ended)
        if (starts_circle(report, thread))
            say_circle(trace, thread);
}

void thread_report_end(struct process_trace *trace)
{
    struct thread_report *report = &trace->threads;
    if (report->is_wanted)
        say_report(trace);
    vector_each(thread, &report->ended) {
        free(thread->place);
        free(thread->mutex);
    }
    vector_free(&report->ended);
    vector_free(&report->numbered);
}
