// Lists of intervals and of ranges, against an array with an entry for each address.
#include "log/intervals.h"

#include "base/alloc.h"
#include "log/range_list.h"
#include "tests/unit/unit.h"

enum { BASE = 5000, SPAN = 60 };

// Its `origin` tells it from the others.
static struct interval random_interval(uint64_t *seed, uint32_t origin)
{
    uint64_t from = BASE + unit_random(seed) % SPAN, to = from + 1 + unit_random(seed) % 12;
    to = MIN(to, BASE + SPAN);
    return (struct interval){ from,
                              to,
                              { from - origin % 3, to + origin % 2, unit_random(seed) % 99, origin,
                                origin % (REGION_RETURNED + 1), origin % (REGION_FLAGS + 1),
                                origin % 5 },
                              true };
}

static void assert_like(const interval_list *list, const struct region_fact model[SPAN])
{
    for (size_t i = 0; i < list->count; i++)
        ck_assert(list->items[i].from < list->items[i].to &&
                  (!i || list->items[i - 1].to <= list->items[i].from));
    for (size_t i = 0; i < SPAN; i++) {
        const struct interval *found = intervals_find(list, BASE + i);
        struct region_fact a = found ? found->region : (struct region_fact){ 0 }, b = model[i];
        if (a.origin != b.origin || a.start != b.start || a.end != b.end || a.since != b.since ||
            a.kind != b.kind || a.flags != b.flags)
            ck_abort_msg("address %zu has region %u and not %u", i, a.origin, b.origin);
    }
}

static void assert_stored_like(interval_list *list, bool only_new,
                               const struct region_fact model[SPAN])
{
    AUTO_BUFFER struct buffer out = { 0 };
    interval_list read = { 0 };
    intervals_put(&out, list, BASE, only_new);
    struct cursor cursor = cursor_over(out.bytes, out.size);
    intervals_take(&cursor, &read, BASE, BASE + SPAN);
    ck_assert(!cursor.has_failed && !cursor_left(&cursor));
    assert_like(&read, model);
    vector_free(&read);
}

TEST(setting_replaces_filling_yields_and_both_can_be_stored)
{
    for (uint64_t round = 0, seed = 1; round < 40; round++) {
        struct region_fact model[SPAN] = { 0 }, added[SPAN] = { 0 };
        interval_list list = { 0 };
        for (uint32_t origin = 1; origin <= 20; origin++) {
            struct interval interval = random_interval(&seed, origin);
            bool replaces = unit_random(&seed) % 2;
            (replaces ? intervals_set : intervals_fill)(&list, &interval);
            for (uint64_t at = interval.from - BASE; at < interval.to - BASE; at++)
                if (replaces || !model[at].origin)
                    model[at] = added[at] = interval.region;
            assert_like(&list, model);
            if (origin % 4)
                continue;
            assert_stored_like(&list, origin % 8, origin % 8 ? added : model);
            memset(added, 0, sizeof(added));
        }
        vector_free(&list);
    }
}

static bool is_taken(struct interval interval)
{
    AUTO_BUFFER struct buffer out = { 0 };
    interval_list read = { 0 };
    intervals_put(&out, &(interval_list){ &interval, .count = 1 }, 0, false);
    struct cursor cursor = cursor_over(out.bytes, out.size);
    intervals_take(&cursor, &read, 0, 100);
    vector_free(&read);
    return !cursor.has_failed;
}

TEST(a_stored_interval_must_lie_within_its_limit_and_its_region)
{
    ck_assert(is_taken((struct interval){ 10, 100, .region = { 10, .end = 99 } }));
    ck_assert(!is_taken((struct interval){ 10, 101, .region = { 10, .end = 101 } }));
    ck_assert(!is_taken((struct interval){ 10, 10, .region = { 10, .end = 10 } }));
    ck_assert(!is_taken((struct interval){ 10, 20, .region = { 11, .end = 20 } }));
    ck_assert(!is_taken((struct interval){ 10, 20, .region = { 10, .end = 18 } }));
    ck_assert(is_taken((struct interval){ 10, 20, .region = { 10, 20, .kind = REGION_VACANT } }));
}

TEST(tidy_ranges_give_the_extent_of_their_union_also_when_stored)
{
    for (uint64_t round = 0, seed = 1; round < 100; round++) {
        bool model[2 * SPAN] = { 0 };
        range_list list = { 0 }, read = { 0 };
        AUTO_BUFFER struct buffer out = { 0 };
        for (uint64_t i = 0; i < round % 20; i++) {
            uint64_t start = unit_random(&seed) % SPAN, size = unit_random(&seed) % 6;
            vector_push(&list, (struct readable_range){ start, start + size });
            memset(model + start, true, size);
        }
        ranges_tidy(&list);
        ranges_put(&out, &list);
        struct cursor cursor = cursor_over(out.bytes, out.size);
        ranges_take(&cursor, &read);
        for (uint64_t address = COUNT_OF(model), extent = 0; address--;) {
            extent = model[address] ? extent + 1 : 0;
            if (ranges_extent(&list, address) != extent || ranges_extent(&read, address) != extent)
                ck_abort_msg("round %lu: the extent at %lu is not %lu", round, address, extent);
        }
        vector_free(&list);
        vector_free(&read);
    }
}
