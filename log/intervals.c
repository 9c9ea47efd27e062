#include "log/intervals.h"

#include "base/alloc.h"
#include "values/walk/items.h"

void intervals_set(interval_list *list, const struct interval *interval)
{
    struct interval parts[3];
    size_t first = intervals_search(list, interval->from), last = first, count = 0;
    if (first < list->count && list->items[first].from == interval->from &&
        list->items[first].to == interval->to) {
        list->items[first] = *interval;
        return;
    }
    while (last < list->count && list->items[last].from < interval->to)
        last++;
    if (first < last && list->items[first].from < interval->from) {
        parts[count] = list->items[first];
        parts[count++].to = interval->from;
    }
    parts[count++] = *interval;
    if (first < last && list->items[last - 1].to > interval->to) {
        parts[count] = list->items[last - 1];
        parts[count++].from = interval->to;
    }
    vector_splice(list, first, last, parts, count);
}

void intervals_fill(interval_list *list, const struct interval *interval)
{
    struct interval gap = *interval;
    for (size_t at = intervals_search(list, gap.from); gap.from < interval->to; at++) {
        gap.to = at < list->count ? MIN(list->items[at].from, interval->to) : interval->to;
        if (gap.from < gap.to)
            vector_splice(list, at, at, &gap, 1);
        gap.from = list->items[at].to;
    }
}

void intervals_put(struct buffer *out, interval_list *list, uint64_t base, bool only_new)
{
    size_t count = 0;
    vector_each(interval, list)
        count += interval->is_new || !only_new;
    put_number(out, count);
    uint64_t since = 0;
    vector_each(interval, list) {
        const struct region_fact *region = &interval->region;
        if (only_new && !interval->is_new)
            continue;
        put_number(out, interval->from - base);
        put_number(out, interval->to - interval->from);
        put_number(out, region->kind | region->flags << REGION_KIND_BITS);
        put_difference(out, region->start, interval->from);
        put_difference(out, region->end, interval->to);
        put_number(out, region->origin);
        put_number(out, region->maker);
        put_difference(out, region->since, since);
        since = region->since;
        base = interval->to;
        interval->is_new = false;
    }
}

bool interval_is_sane(const struct interval *interval)
{
    const struct region_fact *region = &interval->region;
    return interval->from < interval->to && region->start <= interval->from &&
           interval->to - 1 <= region->end;
}

void intervals_take(struct cursor *cursor, interval_list *list, uint64_t base, uint64_t limit)
{
    uint64_t since = 0;
    for (size_t left = take_count(cursor); left && !cursor->has_failed; left--) {
        struct interval interval = { .from = base + take_up_to(cursor, limit - base) };
        struct region_fact *region = &interval.region;
        base = interval.to = interval.from + take_up_to(cursor, limit - interval.from);
        uint64_t bits = take_number(cursor);
        region->kind = bits & ((1 << REGION_KIND_BITS) - 1);
        region->flags = bits >> REGION_KIND_BITS & REGION_FLAGS;
        region->start = take_difference(cursor, interval.from);
        region->end = take_difference(cursor, interval.to);
        region->origin = (uint32_t)take_up_to(cursor, UINT32_MAX);
        region->maker = (uint32_t)take_up_to(cursor, UINT32_MAX);
        since = region->since = take_difference(cursor, since);
        if (interval_is_sane(&interval))
            intervals_fill(list, &interval);
        else
            cursor_fail(cursor);
    }
}
