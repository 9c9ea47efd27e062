#include "query/objects/range_index.h"

#include "base/alloc.h"

enum { BUCKET_SIZE = 128 };

void range_index_add(struct range_index *index, uint64_t start, uint64_t end, void *owner,
                     struct range_entry **own)
{
    while (start < end) {
        uint64_t size = MIN(end - start, BUCKET_SIZE - start % BUCKET_SIZE);
        struct range_entry **first = map_get(&index->buckets, start / BUCKET_SIZE);
        if (!first) {
            first = ARENA_NEW(&index->arena, struct range_entry *);
            map_put(&index->buckets, start / BUCKET_SIZE, first);
        }
        struct range_entry *entry =
            index->spare ? index->spare : ARENA_NEW(&index->arena, struct range_entry);
        index->spare = entry->sibling;
        *entry = (struct range_entry){ start, start + size, owner, *first, first, *own };
        if (*first)
            (*first)->holder = &entry->next;
        *first = *own = entry;
        start += size;
    }
}

void range_index_remove(struct range_index *index, struct range_entry **own)
{
    while (*own) {
        struct range_entry *entry = *own;
        *own = entry->sibling;
        *entry->holder = entry->next;
        if (entry->next)
            entry->next->holder = entry->holder;
        entry->sibling = index->spare;
        index->spare = entry;
    }
}

static void visit_bucket(struct range_entry *const *first, uint64_t start, uint64_t end,
                         range_visitor *visit, void *context)
{
    for (const struct range_entry *entry = first ? *first : NULL; entry; entry = entry->next)
        if (entry->start < end && start < entry->end)
            visit(context, entry->owner, MAX(start, entry->start), MIN(end, entry->end));
}

void range_index_visit(const struct range_index *index, uint64_t start, uint64_t end,
                       range_visitor *visit, void *context)
{
    if (start >= end || !index->buckets.count)
        return;
    uint64_t first = start / BUCKET_SIZE, last = (end - 1) / BUCKET_SIZE;
    if (last - first > index->buckets.count) {
        map_each(bucket, &index->buckets)
            visit_bucket(bucket->value, start, end, visit, context);
        return;
    }
    for (uint64_t number = first; number <= last; number++)
        visit_bucket(map_get(&index->buckets, number), start, end, visit, context);
}

void range_index_free(struct range_index *index)
{
    map_free(&index->buckets);
    arena_free(&index->arena);
}
