// Tells threads apart again: ctrace's, each inside a made-up call, and those of ThreadSwitch.
#include "reader/retelling.h"

#include "base/alloc.h"

// Sinks keep arrays by thread, so a trace must not get to pick any number it likes.
enum { MAX_NUMBER_GAP = 100000 };

void threads_number(struct retelling *retelling, uint64_t wanted)
{
    if (!wanted || wanted > retelling->used_numbers.count + MAX_NUMBER_GAP ||
        map_get(&retelling->used_numbers, wanted))
        wanted = retelling->highest_number + 1;
    map_put(&retelling->used_numbers, wanted, retelling);
    retelling->thread->number = (uint32_t)wanted;
    retelling->highest_number = MAX(retelling->highest_number, (uint32_t)wanted);
}

static bool is_thread_name(const char *name, uint64_t *number)
{
    size_t start = strlen("<thread ");
    return strncmp(name, "<thread ", start) == 0 && name[strlen(name) - 1] == '>' &&
           digits_to_number(name + start, strlen(name) - start - 1, number);
}

bool threads_enter(struct retelling *retelling, const struct call_event *call)
{
    uint64_t number;
    if (retelling->thread != &retelling->main || retelling->main.calls.count > 1 ||
        !is_thread_name(call->function->name, &number))
        return false;
    if (call->repeated) {
        retelling->is_reopening = true;
        return true;
    }
    retelling->thread = &retelling->nested;
    threads_number(retelling, number);
    stack_push(retelling->thread, call->function, false);
    return true;
}

static void end_thread(struct retelling *retelling, struct stored_thread *thread)
{
    struct stored_thread *current = retelling->thread;
    retelling->thread = thread;
    if (thread->has_events)
        batch_add(retelling, EVENT_THREAD_END);
    retelling->thread = current;
    stack_clear(thread);
    *thread = (struct stored_thread){ 0 };
}

void threads_leave(struct retelling *retelling)
{
    end_thread(retelling, &retelling->nested);
    retelling->thread = &retelling->main;
}

void threads_switch(struct retelling *retelling, uint64_t id)
{
    struct map *threads = &retelling->switched_threads;
    if (!map_get(threads, id)) {
        // What came before the first switch has no id: take it for thread 0's or 1's.
        bool is_main = !retelling->main_has_id && (id <= 1 || !retelling->main.number);
        retelling->main_has_id |= is_main;
        map_put(threads, id, is_main ? &retelling->main : NEW(struct stored_thread));
    }
    retelling->thread = map_get(threads, id);
}

void threads_exit(struct retelling *retelling, uint64_t id)
{
    struct stored_thread *thread = map_get(&retelling->switched_threads, id);
    if (thread)
        end_thread(retelling, thread);
}

void threads_end_all(struct retelling *retelling)
{
    end_thread(retelling, &retelling->nested);
    end_thread(retelling, &retelling->main);
    map_each(entry, &retelling->switched_threads)
        end_thread(retelling, entry->value);
}

void threads_free(struct retelling *retelling)
{
    map_each(entry, &retelling->switched_threads) {
        stack_clear(entry->value);
        if (entry->value != &retelling->main)
            free(entry->value);
    }
    stack_clear(&retelling->main);
    stack_clear(&retelling->nested);
    map_free(&retelling->switched_threads);
    map_free(&retelling->used_numbers);
}
