#include "log/tail.h"

#include "base/alloc.h"
#include "log/format.h"

// One line can do any amount of input and output, so that has a limit of its own.
enum { MOST_IO_BYTES = 16 << 20 };

typedef VECTOR(uint64_t) step_list;

struct kept_chunk {
    struct buffer bytes;
    uint64_t first_step, step_count, io_bytes;
    step_list needs; // the steps of the calls that are open at its start, sorted
};

struct tail {
    struct chunk_store store;
    uint64_t most_steps;
    struct buffer definitions; // the start of the log, its head and its schema
    VECTOR(struct kept_chunk) older, latest;
    uint64_t steps, io_bytes; // of the latest
    step_list next_needs;
};

static int compare_steps(const void *a, const void *b)
{
    return COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

static bool is_needed(const struct kept_chunk *chunk, const step_list *needs)
{
    size_t low = 0, high = needs->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (needs->items[middle] < chunk->first_step)
            low = middle + 1;
        else
            high = middle;
    }
    return low < needs->count && needs->items[low] - chunk->first_step < chunk->step_count;
}

static void drop_oldest(struct tail *tail)
{
    struct kept_chunk oldest = tail->latest.items[0];
    memmove(tail->latest.items, tail->latest.items + 1, --tail->latest.count * sizeof(oldest));
    tail->steps -= oldest.step_count;
    tail->io_bytes -= oldest.io_bytes;
    vector_free(&oldest.needs);
    vector_push(&tail->older, oldest);
    size_t count = tail->older.count;
    tail->older.count = 0;
    for (struct kept_chunk *chunk = tail->older.items; chunk < tail->older.items + count; chunk++) {
        if (is_needed(chunk, &tail->latest.items->needs))
            tail->older.items[tail->older.count++] = *chunk;
        else
            buffer_free(&chunk->bytes);
    }
}

static void begin_steps(struct chunk_store *self, const struct stacks *stacks, uint64_t io_bytes)
{
    struct tail *tail = (struct tail *)self;
    if (tail->latest.count)
        tail->io_bytes += vector_last(&tail->latest)->io_bytes = io_bytes;
    while (tail->latest.count > 1 &&
           (tail->steps - tail->latest.items->step_count >= tail->most_steps ||
            tail->io_bytes > MOST_IO_BYTES))
        drop_oldest(tail);
    tail->next_needs.count = 0;
    vector_each(thread, &stacks->threads) {
        vector_each(frame, &(*thread)->frames) {
            vector_push(&tail->next_needs, frame->called_at);
            vector_push(&tail->next_needs, frame->stepped_at);
        }
    }
    vector_sort(&tail->next_needs, compare_steps);
}

static void keep_chunk(struct tail *tail, const struct chunk_header *header, const char *bytes)
{
    size_t size = sizeof(*header) + header->packed_size;
    if (header->kind == CHUNK_HEAD || header->kind == CHUNK_SCHEMA)
        buffer_add(&tail->definitions, bytes, size);
    if (header->kind != CHUNK_STEPS)
        return;
    struct kept_chunk chunk = { .first_step = header->first_step,
                                .step_count = header->step_count,
                                .needs = tail->next_needs };
    tail->next_needs = (step_list){ 0 };
    buffer_add(&chunk.bytes, bytes, size);
    vector_push(&tail->latest, chunk);
    tail->steps += chunk.step_count;
}

static struct error *append(struct chunk_store *self, const void *bytes, size_t size)
{
    struct tail *tail = (struct tail *)self;
    struct chunk_header header;
    if (!tail->definitions.size) {
        buffer_add(&tail->definitions, bytes, size);
        return NULL;
    }
    for (size_t at = 0; at + sizeof(header) <= size; at += sizeof(header) + header.packed_size) {
        memcpy(&header, (const char *)bytes + at, sizeof(header));
        keep_chunk(tail, &header, (const char *)bytes + at);
    }
    return NULL;
}

struct chunk_store *tail_create(uint64_t steps)
{
    struct tail *tail = NEW(struct tail);
    tail->store = (struct chunk_store){ append, begin_steps };
    tail->most_steps = steps;
    return &tail->store;
}

void tail_destroy(struct chunk_store *store)
{
    struct tail *tail = (struct tail *)store;
    if (!tail)
        return;
    vector_each(chunk, &tail->older)
        buffer_free(&chunk->bytes);
    vector_each(chunk, &tail->latest) {
        buffer_free(&chunk->bytes);
        vector_free(&chunk->needs);
    }
    vector_free(&tail->older);
    vector_free(&tail->latest);
    vector_free(&tail->next_needs);
    buffer_free(&tail->definitions);
    free(tail);
}

uint64_t tail_gather(const struct chunk_store *store, struct buffer *out)
{
    const struct tail *tail = (const struct tail *)store;
    buffer_add(out, tail->definitions.bytes, tail->definitions.size);
    vector_each(chunk, &tail->older)
        buffer_add(out, chunk->bytes.bytes, chunk->bytes.size);
    vector_each(chunk, &tail->latest)
        buffer_add(out, chunk->bytes.bytes, chunk->bytes.size);
    return tail->latest.count ? tail->latest.items->first_step : 0;
}
