#include "tracer/process/mappings.h"

#include "tests/unit/unit.h"

#include <unistd.h>

TEST(maps_are_parsed_whatever_their_names)
{
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    buffer_add_string(&mappings.text,
                      "1000-3000 r-xp 00002000 fe:01 42     /a b/c\\012d (deleted)\n"
                      "3000-4000 ---s 00000000 00:00 0 \n"
                      "ffffffffff600000-ffffffffff601000 --xp 00000000 00:00 0  [vsyscall]\n");
    mappings_parse(&mappings);
    ck_assert_uint_eq(mappings.list.count, 3);
    const struct mapping *code = mappings_at(&mappings, 0x2fff),
                         *guard = mappings_at(&mappings, 0x3000);
    ck_assert(code->start == 0x1000 && code->offset == 0x2000 && code->inode == 42);
    ck_assert(code->readable && code->executable && !code->shared);
    ck_assert(!guard->readable && !guard->executable && guard->shared);
    ck_assert_str_eq(code->name, "/a b/c\nd (deleted)");
    ck_assert_str_eq(guard->name, "");
    ck_assert_str_eq(mappings_at(&mappings, 0xffffffffff600000)->name, "[vsyscall]");
    ck_assert_ptr_null(mappings_at(&mappings, 0x4000));
}

TEST(a_process_has_mappings_until_it_is_gone)
{
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    mappings_read(getpid(), &mappings);
    ck_assert(mappings_at(&mappings, (uintptr_t)mappings_read)->executable);
    mappings_read(-1, &mappings);
    ck_assert_uint_eq(mappings.list.count, 0);
}

static bool is_device(const char *name)
{
    return mapping_is_device(&(struct mapping){ .name = name });
}

TEST(plain_memory_under_dev_is_no_device)
{
    ck_assert(is_device("/dev/dri/card0") && is_device("[vvar]") && is_device("anon_inode:[io]"));
    ck_assert(!is_device("/dev/shm/x") && !is_device("/dev/zero (deleted)"));
    ck_assert(!is_device("/devel/x") && !is_device("[heap]") && !is_device(""));
}

// Bit n of `used` stands for page n.
static uint64_t gap_by_search(uint64_t used, uint64_t low, uint64_t high, uint64_t pages)
{
    uint64_t found = 0, with_margins = (1ULL << (pages + 2)) - 1;
    for (uint64_t page = 1; (page + pages) * PAGE_BYTES <= high; page++)
        if (page * PAGE_BYTES >= low && !(used & with_margins << (page - 1)))
            found = page * PAGE_BYTES;
    return found;
}

TEST(the_gap_is_the_highest_with_a_free_page_on_each_side)
{
    uint64_t seed = 1;
    for (int round = 0; round < 2000; round++) {
        AUTO_MAPPINGS struct mappings mappings = { 0 };
        uint64_t used = 0;
        for (uint64_t page = 0; page < 64; page++) {
            if (unit_random(&seed) % 5)
                continue;
            used |= 1ULL << page;
            buffer_format(&mappings.text, "%lx-%lx rw-p 0 00:00 0\n", page * PAGE_BYTES,
                          (page + 1) * PAGE_BYTES);
        }
        mappings_parse(&mappings);
        uint64_t low = 1 + unit_random(&seed) % (30 * PAGE_BYTES);
        uint64_t high = unit_random(&seed) % (60 * PAGE_BYTES);
        uint64_t size = 1 + unit_random(&seed) % (5 * PAGE_BYTES);
        ck_assert_uint_eq(mappings_find_gap(&mappings, low, high, size),
                          gap_by_search(used, low, high, PAGE_ROUNDED(size) / PAGE_BYTES));
    }
}
