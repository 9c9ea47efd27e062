#include "log/range_list.h"

#include "base/alloc.h"

uint64_t ranges_extent(const range_list *list, uint64_t address)
{
    return ranges_search(list->items, list->count, address);
}

static int compare_starts(const void *a, const void *b)
{
    return COMPARE(((const struct readable_range *)a)->start,
                   ((const struct readable_range *)b)->start);
}

void ranges_tidy(range_list *list)
{
    vector_sort(list, compare_starts);
    size_t count = list->count;
    list->count = 0;
    for (size_t i = 0; i < count; i++) {
        struct readable_range range = list->items[i];
        if (list->count && range.start <= vector_last(list)->end)
            vector_last(list)->end = MAX(vector_last(list)->end, range.end);
        else if (range.start < range.end)
            list->items[list->count++] = range;
    }
}

bool ranges_overlap(const range_list *list, uint64_t start, uint64_t end)
{
    const struct readable_range *range = list->items;
    for (size_t left = list->count; left > 1; left -= left / 2)
        range += range[left / 2].start < end ? left / 2 : 0;
    return list->count && range->start < end && start < range->end;
}

void ranges_put(struct buffer *out, const range_list *list)
{
    uint64_t end = 0;
    put_number(out, list->count);
    vector_each(range, list) {
        put_number(out, range->start - end);
        put_number(out, range->end - range->start);
        end = range->end;
    }
}

void ranges_take(struct cursor *cursor, range_list *list)
{
    uint64_t end = 0;
    list->count = 0;
    for (size_t left = take_count(cursor); left && !cursor->has_failed; left--) {
        uint64_t start = end + take_up_to(cursor, UINT64_MAX - end);
        end = start + take_up_to(cursor, UINT64_MAX - start);
        vector_push(list, (struct readable_range){ start, end });
    }
}
