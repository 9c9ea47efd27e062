#include "cli/recording/crash_text.h"

#include "base/path.h"
#include "cli/common/messages.h"
#include "cli/recording/stack_text.h"
#include "query/why/chain_text.h"

enum { MOST_LISTED_THREADS = 32 };

static void say_explanation(const struct explanation *explanation)
{
    const struct memory_error *error = explanation->error;
    if (error) {
        say("likely cause: %s", error->text);
        say_source_line(error->place->path, error->place->line);
    }
    if (!explanation->text.size)
        return;
    say("cause: %.*s", (int)explanation->text.size, explanation->text.bytes);
    if (explanation->site)
        say_source_line(explanation->site->path, explanation->site->line);
}

void say_crash(const struct crash_report *report)
{
    const char *name = path_file_name(report->program);
    if (report->child)
        say("%s (process %d) was killed by %s", name, report->child, report->description);
    else
        say("%s was killed by %s", name, report->description);
    if (report->place)
        say_source_line(report->place->path, report->place->line);
    say_explanation(report->explanation);
    if (report->is_stack_repaired)
        say("the stack has been overwritten, so its outer calls are those of the trace");
    if (report->stack.count)
        say_stack(&report->stack);
    if (report->last_step) {
        say("the last line that was recorded:");
        say_source_line(report->last_step->path, report->last_step->line);
    }
    say_values(report->values.function, report->values.variables, report->values.count);
}

static void say_link(const struct chain_link *link, bool is_first)
{
    AUTO_BUFFER struct buffer note = { 0 };
    link_add_source(&note, link);
    const char *name = link->object.name, *it = is_first ? "that value" : "it";
    if (link->kind == LINK_PASSED)
        say("%s came with this call:", name);
    else if (link->kind == LINK_RETURNED)
        say("%s returned it here:", name);
    else if (link->kind == LINK_MADE)
        say("%s is as its block was made here:", name);
    else if (link->kind != LINK_NO_LINE)
        say("%s got %s %s:", name, it, link->kind == LINK_IN_CALL ? "during this call" : "here");
    if (link->kind != LINK_NO_LINE)
        say_source_line(link->place.file->path, link->place.line);
    if (link->kind == LINK_NO_LINE ? !is_first
                                   : link->source != SOURCE_COPY && link->source != SOURCE_CONSTANT)
        say("  (%s: %s)", name, buffer_string(&note));
}

void say_value_origin(const struct chain *chain)
{
    vector_each(link, &chain->links)
        say_link(link, link == chain->links.items);
}

static void add_thread_name(struct buffer *out, size_t number, pid_t id)
{
    if (number)
        buffer_format(out, "thread %zu", number);
    else
        buffer_format(out, "the thread with id %d", id);
}

static void say_thread(const struct ended_thread *thread)
{
    const struct thread_dump *last = &thread->last;
    AUTO_BUFFER struct buffer text = { 0 };
    add_thread_name(&text, thread->number, last->id);
    buffer_add_string(&text, " is in ");
    add_recorded_place(&last->stack, &text);
    if (last->wait == WAITS_FOR_MUTEX && last->mutex_name)
        buffer_format(&text, ", and waits for %s", last->mutex_name);
    else if (last->wait == WAITS_FOR_MUTEX)
        buffer_format(&text, ", and waits for the mutex at %#lx", last->mutex);
    bool knows_holder = last->wait == WAITS_FOR_MUTEX && last->awaited;
    if (knows_holder || thread->awaited) {
        buffer_add_string(&text,
                          knows_holder ? ", which is held by " : ", and waits for the end of ");
        add_thread_name(&text, thread->awaited_number, last->awaited);
    }
    say("  %s", buffer_string(&text));
}

static void say_deadlock(const struct ended_thread *first)
{
    AUTO_BUFFER struct buffer text = { 0 };
    add_thread_name(&text, first->number, first->last.id);
    buffer_add_string(&text, first->awaited == first ? " waits for itself" : " waits for ");
    for (const struct ended_thread *at = first->awaited; at != first; at = at->awaited) {
        add_thread_name(&text, at->number, at->last.id);
        buffer_add_string(&text, ", which waits for ");
        if (at->awaited == first)
            add_thread_name(&text, first->number, first->last.id);
    }
    say("deadlock: %s", buffer_string(&text));
}

void say_threads(const struct thread_report *report)
{
    say("threads:");
    for (size_t i = 0; i < report->threads.count && i < MOST_LISTED_THREADS; i++)
        say_thread(&report->threads.items[i]);
    if (report->threads.count > MOST_LISTED_THREADS)
        say("  ... and more");
    vector_each(thread, &report->threads)
        if (thread->starts_deadlock)
            say_deadlock(thread);
}
