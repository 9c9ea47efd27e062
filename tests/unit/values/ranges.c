#include "values/walk/ranges.h"

#include "tests/unit/unit.h"

static struct readable_ranges table;

static uint64_t extent_by_search(uint64_t address)
{
    for (size_t i = 0; i < table.count; i++)
        if (address >= table.ranges[i].start && address < table.ranges[i].end)
            return table.ranges[i].end - address;
    return 0;
}

TEST(the_extent_is_that_of_the_range_which_holds_the_address)
{
    uint64_t seed = 1, end = 0;
    for (; table.count < 40; table.count++) {
        for (uint64_t address = 0; address < end + 3; address++)
            ck_assert_uint_eq(readable_extent(&table, 0, address), extent_by_search(address));
        uint64_t start = end + 1 + unit_random(&seed) % 3;
        end = start + 1 + unit_random(&seed) % 3;
        table.ranges[table.count] = (struct readable_range){ start, end };
    }
}

TEST(the_main_stack_is_readable_from_the_red_zone_up_for_a_thread_on_it)
{
    table.stack = (struct readable_range){ 0x10000, 0x20000 };
    ck_assert_uint_eq(readable_extent(&table, 0x18000, 0x18000 - RED_ZONE_SIZE), 0x8080);
    ck_assert_uint_eq(readable_extent(&table, 0x18000, 0x18000 - RED_ZONE_SIZE - 1), 0);
    ck_assert_uint_eq(readable_extent(&table, 0x18000, 0x20000), 0);
    ck_assert_uint_eq(readable_extent(&table, 0x8000, 0x18000), 0);
    ck_assert_uint_eq(readable_extent(&table, 0x30000, 0x18000), 0);
}
