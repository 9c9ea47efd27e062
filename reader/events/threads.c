#include "reader/events/threads.h"

#include "base/alloc.h"

// Sinks keep arrays by thread, so a trace must not get to pick any number it likes.
enum { MAX_NUMBER_GAP = 100000 };

// Gives the current thread `wanted`, unless that is taken or absurd.
static void assign_number(struct stored_threads *threads, uint64_t wanted)
{
    if (!wanted || wanted > threads->used_numbers.count + MAX_NUMBER_GAP ||
        map_get(&threads->used_numbers, wanted))
        wanted = threads->highest_number + 1;
    map_put(&threads->used_numbers, wanted, threads);
    threads->current->number = (uint32_t)wanted;
    threads->highest_number = MAX(threads->highest_number, (uint32_t)wanted);
}

void threads_init(struct stored_threads *threads, struct batch *batch)
{
    *threads = (struct stored_threads){ .batch = batch, .current = &threads->main };
}

struct event *threads_add_event(struct stored_threads *threads, enum event_kind kind)
{
    threads->current->has_events = true;
    if (!threads->current->number)
        assign_number(threads, 0);
    return batch_add(threads->batch, threads->current, kind);
}

static bool is_thread_name(const char *name, uint64_t *number)
{
    size_t start = strlen("<thread ");
    return strncmp(name, "<thread ", start) == 0 && name[strlen(name) - 1] == '>' &&
           digits_to_number(name + start, strlen(name) - start - 1, number);
}

bool threads_enter(struct stored_threads *threads, const struct call_event *call)
{
    uint64_t number;
    if (threads->current != &threads->main || threads->main.calls.count > 1 ||
        !is_thread_name(call->function->name, &number))
        return false;
    if (call->repeated) {
        threads->is_reopening = true;
        return true;
    }
    threads->current = &threads->nested;
    assign_number(threads, number);
    stack_push(threads->current, call->function, false);
    return true;
}

static void end_thread(struct stored_threads *threads, struct stored_thread *thread)
{
    if (thread->has_events)
        batch_add(threads->batch, thread, EVENT_THREAD_END);
    stack_clear(thread);
    *thread = (struct stored_thread){ 0 };
}

void threads_leave(struct stored_threads *threads)
{
    end_thread(threads, &threads->nested);
    threads->current = &threads->main;
}

void threads_switch(struct stored_threads *threads, uint64_t id)
{
    if (!map_get(&threads->switched, id)) {
        // What came before the first switch has no id: take it for thread 0's or 1's.
        bool is_main = !threads->main_has_id && (id <= 1 || !threads->main.number);
        threads->main_has_id |= is_main;
        map_put(&threads->switched, id, is_main ? &threads->main : NEW(struct stored_thread));
    }
    threads->current = map_get(&threads->switched, id);
}

void threads_exit(struct stored_threads *threads, uint64_t id)
{
    struct stored_thread *thread = map_get(&threads->switched, id);
    if (thread)
        end_thread(threads, thread);
}

void threads_end_all(struct stored_threads *threads)
{
    end_thread(threads, &threads->nested);
    end_thread(threads, &threads->main);
    map_each(entry, &threads->switched)
        end_thread(threads, entry->value);
}

void threads_free(struct stored_threads *threads)
{
    map_each(entry, &threads->switched) {
        stack_clear(entry->value);
        if (entry->value != &threads->main)
            free(entry->value);
    }
    stack_clear(&threads->main);
    stack_clear(&threads->nested);
    map_free(&threads->switched);
    map_free(&threads->used_numbers);
}
