#include "log/stacks.h"

#include "base/alloc.h"

static int compare_number(const void *number, const void *thread)
{
    return COMPARE(*(const uint64_t *)number, (*(struct log_thread *const *)thread)->number);
}

static struct log_thread **search(const struct stacks *stacks, uint64_t number)
{
    return stacks->threads.count ? bsearch(&number, stacks->threads.items, stacks->threads.count,
                                           sizeof(struct log_thread *), compare_number)
                                 : NULL;
}

struct log_thread *stacks_find(const struct stacks *stacks, uint64_t number)
{
    struct log_thread **found = search(stacks, number);
    return found ? *found : NULL;
}

struct log_thread *stacks_add(struct stacks *stacks, uint32_t number)
{
    struct log_thread *thread = NEW(struct log_thread);
    thread->number = number;
    vector_push(&stacks->threads, thread);
    return thread;
}

static void free_thread(struct log_thread *thread)
{
    vector_free(&thread->frames);
    free(thread);
}

void stacks_remove(struct stacks *stacks, struct log_thread *thread)
{
    struct log_thread **place = search(stacks, thread->number);
    memmove(place, place + 1, (size_t)(vector_last(&stacks->threads) - place) * sizeof(*place));
    stacks->threads.count--;
    free_thread(thread);
}

void stacks_put(struct buffer *out, const struct stacks *stacks)
{
    put_number(out, stacks->threads.count);
    vector_each(each, &stacks->threads) {
        const struct log_thread *thread = *each;
        struct log_frame outer = { 0 };
        put_number(out, thread->number);
        put_number(out, thread->stepped_at);
        put_number(out, thread->frames.count);
        vector_each(frame, &thread->frames) {
            put_number(out, frame->call_site);
            put_number(out, frame->site);
            put_number(out, frame->called_at - outer.stepped_at);
            put_number(out, frame->stepped_at - frame->called_at);
            put_difference(out, frame->address, outer.address);
            outer = *frame;
        }
    }
}

static void take_frames(struct cursor *cursor, struct log_thread *thread)
{
    struct log_frame frame = { 0 };
    for (size_t left = take_count(cursor); left && !cursor->has_failed; left--) {
        frame.call_site = (uint32_t)take_up_to(cursor, UINT32_MAX);
        frame.site = (uint32_t)take_up_to(cursor, UINT32_MAX);
        frame.called_at =
            frame.stepped_at + take_up_to(cursor, thread->stepped_at - frame.stepped_at);
        frame.stepped_at =
            frame.called_at + take_up_to(cursor, thread->stepped_at - frame.called_at);
        frame.address = take_difference(cursor, frame.address);
        vector_push(&thread->frames, frame);
    }
}

void stacks_take(struct cursor *cursor, struct stacks *stacks, uint64_t step)
{
    stacks_free(stacks);
    uint32_t latest = 0;
    for (size_t left = take_count(cursor); left; left--) {
        uint32_t number = (uint32_t)take_up_to(cursor, UINT32_MAX);
        if (number <= latest || !step) {
            cursor_fail(cursor);
            return;
        }
        struct log_thread *thread = stacks_add(stacks, latest = number);
        thread->stepped_at = take_up_to(cursor, step - 1);
        take_frames(cursor, thread);
    }
}

void stacks_free(struct stacks *stacks)
{
    vector_each(thread, &stacks->threads)
        free_thread(*thread);
    vector_free(&stacks->threads);
}
