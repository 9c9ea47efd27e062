// The ranges of addresses that are zeros, or that change unseen.
#pragma once
#include "base/vector.h"
#include "log/codec.h"
#include "log/format.h"

struct special_range {
    uint64_t start, end;
    enum range_kind kind;
};

// Sorted; none overlaps the next, and none is RANGE_PLAIN.
typedef VECTOR(struct special_range) special_list;

// The first that overlaps [start, end), or NULL.
static inline const struct special_range *special_find(const special_list *list, uint64_t start,
                                                       uint64_t end)
{
    size_t low = 0, high = list->count;
    if (!high || vector_last(list)->end <= start) // as for most of the stack
        return NULL;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list->items[middle].end > start)
            high = middle;
        else
            low = middle + 1;
    }
    return low < list->count && list->items[low].start < end ? &list->items[low] : NULL;
}

// Whether any of [start, end) may change unseen.
bool special_is_open(const special_list *list, uint64_t start, uint64_t end);

// In place of whatever it overlaps.
void special_set(special_list *list, struct special_range range);

void special_put(struct buffer *out, struct special_range range);
struct special_range special_take(struct cursor *cursor);
