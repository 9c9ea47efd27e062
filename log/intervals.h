// Which region each address of a range lies in.
#pragma once
#include "base/vector.h"
#include "log/codec.h"
#include "values/walk/region.h"

// As a kind: the list of one page has nothing to say, so that of the large regions counts.
enum { REGION_CLEARED = 7 };
// Like REGION_UNKNOWN, but its address is stored as its distance from the frame.
enum { REGION_VACANT = 6 };

struct region_fact {
    uint64_t start, end;
    uint64_t since;  // one more than the step that made or freed the block, or 0
    uint32_t origin; // one more than the log's number of its type, or of the site where it ended
    uint8_t kind, flags;
    uint32_t maker; // one more than the log's number of the site whose line made the block, or 0
};

static inline bool region_fact_is_known(const struct region_fact *region)
{
    return region->kind != REGION_UNKNOWN && region->kind <= REGION_RETURNED;
}

// The addresses from `from` up to, and without, `to` lie in the region or at its end.
struct interval {
    uint64_t from, to;
    struct region_fact region;
    bool is_new; // no list of pages has it yet
};

// Sorted, and none overlaps the next.
typedef VECTOR(struct interval) interval_list;

// The first that ends behind the address, or the end of the list.
static inline size_t intervals_search(const interval_list *list, uint64_t address)
{
    // A branch in each round would be mispredicted half of the time.
    size_t at = 0;
    for (size_t left = list->count; left > 1; left -= left / 2)
        at += list->items[at + left / 2 - 1].to <= address ? left / 2 : 0;
    return at + (list->count && list->items[at].to <= address);
}

static inline const struct interval *intervals_find(const interval_list *list, uint64_t address)
{
    size_t at = intervals_search(list, address);
    return at < list->count && list->items[at].from <= address ? &list->items[at] : NULL;
}

// In place of whatever it overlaps.
void intervals_set(interval_list *list, const struct interval *interval);

// Only where it overlaps nothing.
void intervals_fill(interval_list *list, const struct interval *interval);

// Writes all of them or the new ones, none of which is new afterwards. None starts before `base`.
void intervals_put(struct buffer *out, interval_list *list, uint64_t base, bool only_new);

// Fills the list with what that has written. Fails unless all lie between `base` and `limit`.
void intervals_take(struct cursor *cursor, interval_list *list, uint64_t base, uint64_t limit);

// Whether an interval that was read makes sense.
bool interval_is_sane(const struct interval *interval);
