#include "tracer/record/flight.h"

#include "base/alloc.h"

// One line can do any amount of input and output, so that has a limit of its own.
enum { BLOCK_SIZE = 256 * 1024, MOST_IO_BYTES = 16 << 20 };

struct block {
    struct block *newer;
    size_t start, end, capacity;
    uint8_t bytes[];
};

// A call that was open before the oldest kept moment. Buffers stay allocated for the next call.
struct caller {
    struct buffer call, step; // each a struct kept_moment; `step` may be empty
};

struct past_thread {
    uint32_t thread;
    VECTOR(struct caller) callers;
    size_t depth;
};

struct flight {
    uint64_t most_steps, steps_kept, steps_seen, io_bytes;
    struct block *oldest, *newest, *spare;
    VECTOR(struct past_thread) threads; // in the order of their first moments
    size_t last_thread;
};

struct flight *flight_create(uint64_t steps)
{
    struct flight *flight = NEW(struct flight);
    flight->most_steps = steps;
    return flight;
}

static void free_thread(struct past_thread *thread)
{
    vector_each(caller, &thread->callers) {
        buffer_free(&caller->call);
        buffer_free(&caller->step);
    }
    vector_free(&thread->callers);
}

void flight_destroy(struct flight *flight)
{
    if (!flight)
        return;
    while (flight->oldest) {
        struct block *newer = flight->oldest->newer;
        free(flight->oldest);
        flight->oldest = newer;
    }
    vector_each(thread, &flight->threads)
        free_thread(thread);
    vector_free(&flight->threads);
    free(flight->spare);
    free(flight);
}

static bool is_step(const struct moment *moment)
{
    return moment->kind == EVENT_STEP || moment->kind == EVENT_CALL;
}

static struct past_thread *past_of(struct flight *flight, uint32_t thread)
{
    size_t *index = &flight->last_thread;
    if (*index >= flight->threads.count || flight->threads.items[*index].thread != thread)
        for (*index = 0; *index < flight->threads.count; ++*index)
            if (flight->threads.items[*index].thread == thread)
                break;
    struct past_thread *past = vector_at(&flight->threads, *index);
    past->thread = thread;
    return past;
}

static void keep_in(struct buffer *buffer, const struct moment *moment, size_t size)
{
    buffer->size = 0;
    moment_keep(moment, buffer_reserve(buffer, size));
    buffer->size = size;
}

static void add_to_past(struct flight *flight, const struct moment *moment, size_t size)
{
    struct past_thread *past = past_of(flight, moment->thread);
    if (moment->kind == EVENT_CALL) {
        struct caller *caller = vector_at(&past->callers, past->depth);
        past->depth++;
        keep_in(&caller->call, moment, size);
        caller->step.size = 0;
    } else if (moment->kind == EVENT_STEP && past->depth) {
        keep_in(&past->callers.items[past->depth - 1].step, moment, size);
    } else if (moment->kind == EVENT_RETURN && past->depth) {
        past->depth--;
    } else if (moment->kind == EVENT_THREAD_END) {
        free_thread(past);
        size_t behind = (size_t)(vector_last(&flight->threads) - past);
        memmove(past, past + 1, behind * sizeof(*past));
        flight->threads.count--;
    }
}

static const struct moment *moment_at(const struct block *block, size_t at)
{
    return &((const struct kept_moment *)(block->bytes + at))->moment;
}

static void drop_oldest(struct flight *flight)
{
    struct block *block = flight->oldest;
    const struct moment *moment = moment_at(block, block->start);
    size_t size = kept_moment_size(moment);
    add_to_past(flight, moment, size);
    flight->steps_kept -= is_step(moment);
    flight->io_bytes -= moment->kind == EVENT_IO ? size : 0;
    block->start += size;
    if (block->start == block->end) {
        flight->oldest = block->newer;
        flight->newest = block->newer ? flight->newest : NULL;
        free(flight->spare);
        flight->spare = block;
    }
}

static void add_block(struct flight *flight, size_t size)
{
    struct block *block = flight->spare;
    if (!block || block->capacity < size) {
        block = alloc_resize(block, sizeof(*block) + MAX(size, BLOCK_SIZE));
        block->capacity = MAX(size, BLOCK_SIZE);
    }
    *block = (struct block){ .capacity = block->capacity };
    flight->spare = NULL;
    *(flight->newest ? &flight->newest->newer : &flight->oldest) = block;
    flight->newest = block;
}

void flight_add(struct flight *flight, const struct moment *moment)
{
    size_t size = kept_moment_size(moment);
    if (!flight->newest || flight->newest->capacity - flight->newest->end < size)
        add_block(flight, size);
    moment_keep(moment, flight->newest->bytes + flight->newest->end);
    flight->newest->end += size;
    flight->steps_seen += is_step(moment);
    flight->steps_kept += is_step(moment);
    flight->io_bytes += moment->kind == EVENT_IO ? size : 0;
    if (flight->steps_kept <= flight->most_steps && flight->io_bytes <= MOST_IO_BYTES)
        return;
    // What follows a step goes with it.
    do
        drop_oldest(flight);
    while (flight->oldest &&
           (flight->steps_kept > flight->most_steps || flight->io_bytes > MOST_IO_BYTES ||
            (flight->steps_kept && !is_step(moment_at(flight->oldest, flight->oldest->start)))));
}

uint64_t flight_steps_seen(const struct flight *flight)
{
    return flight->steps_seen;
}

uint64_t flight_steps_dropped(const struct flight *flight)
{
    return flight->steps_seen - flight->steps_kept;
}

static void replay_callers(const struct past_thread *past, struct narrator *narrator)
{
    for (size_t i = 0; i < past->depth; i++) {
        const struct caller *caller = &past->callers.items[i];
        narrator_tell(narrator, &((const struct kept_moment *)caller->call.bytes)->moment);
        if (caller->step.size) {
            struct moment step = ((const struct kept_moment *)caller->step.bytes)->moment;
            step.repeated = true;
            narrator_tell(narrator, &step);
        }
    }
}

void flight_replay(const struct flight *flight, struct narrator *narrator)
{
    vector_each(past, &flight->threads)
        replay_callers(past, narrator);
    for (const struct block *block = flight->oldest; block; block = block->newer) {
        for (size_t at = block->start; at < block->end;
             at += kept_moment_size(moment_at(block, at))) {
            const struct moment *moment = moment_at(block, at);
            // A thread's output can outlast all its calls, and then has no step to belong to.
            if (moment->kind != EVENT_IO || map_get(&narrator->numbers, moment->thread))
                narrator_tell(narrator, moment);
        }
    }
}
