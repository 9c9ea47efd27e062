#include "base/alloc.h"
#include "tests/unit/unit.h"
#include "values/shape/shape.h"

enum { MEMBERS = 6 };

// `shares` holds those of the next smaller budget, and is updated.
static void assert_fair_split(const struct shape *whole, uint32_t budget, uint32_t shares[MEMBERS])
{
    struct budget_split split = budget_split_begin(whole, budget);
    uint32_t total = 0, largest = 0, smallest_cut = UINT32_MAX - 1;
    for (size_t i = 0; i < MEMBERS; i++) {
        uint32_t share = budget_split_next(&split, whole->members[i]);
        ck_assert(share >= shares[i] && share <= whole->members[i]->cost);
        total += shares[i] = share;
        largest = MAX(largest, share);
        if (share < whole->members[i]->cost)
            smallest_cut = MIN(smallest_cut, share);
    }
    ck_assert_uint_eq(total, MIN(budget, whole->cost));
    ck_assert_uint_le(largest, smallest_cut + 1);
}

TEST(a_budget_is_split_evenly_and_more_of_it_costs_no_member)
{
    uint64_t seed = 1;
    for (int round = 0; round < 50; round++) {
        struct debug_type type = { .member_count = MEMBERS };
        struct shape parts[MEMBERS], *members[MEMBERS], whole = { &type, .members = members };
        uint32_t shares[MEMBERS] = { 0 };
        for (size_t i = 0; i < MEMBERS; i++) {
            members[i] = &parts[i];
            whole.cost += parts[i].cost =
                1 + unit_random(&seed) % (unit_random(&seed) % 2 ? 3 : 30);
        }
        for (uint32_t budget = 0; budget < whole.cost + 2; budget++)
            assert_fair_split(&whole, budget, shares);
    }
}
