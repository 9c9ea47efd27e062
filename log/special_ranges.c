#include "log/special_ranges.h"

#include "base/alloc.h"

bool special_is_open(const special_list *list, uint64_t start, uint64_t end)
{
    const struct special_range *range = special_find(list, start, end);
    for (; range && range <= vector_last(list) && range->start < end; range++)
        if (range->kind != RANGE_ZEROS)
            return true;
    return false;
}

void special_set(special_list *list, struct special_range range)
{
    const struct special_range *found = special_find(list, range.start, UINT64_MAX);
    size_t first = found ? (size_t)(found - list->items) : list->count, last = first, count = 0;
    while (last < list->count && list->items[last].start < range.end)
        last++;
    struct special_range parts[3];
    if (first < last && list->items[first].start < range.start) {
        parts[count] = list->items[first];
        parts[count++].end = range.start;
    }
    if (range.kind != RANGE_PLAIN)
        parts[count++] = range;
    if (first < last && list->items[last - 1].end > range.end) {
        parts[count] = list->items[last - 1];
        parts[count++].start = range.end;
    }
    vector_splice(list, first, last, parts, count);
}

void special_put(struct buffer *out, struct special_range range)
{
    put_number(out, range.kind);
    put_number(out, range.start);
    put_number(out, range.end - range.start);
}

struct special_range special_take(struct cursor *cursor)
{
    struct special_range range = { .kind = (enum range_kind)take_up_to(cursor, RANGE_SHARED) };
    range.start = take_number(cursor);
    range.end = range.start + take_up_to(cursor, UINT64_MAX - range.start);
    if (range.start == range.end)
        cursor_fail(cursor);
    return range;
}
