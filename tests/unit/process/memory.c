#include "tracer/process/memory.h"

#include "tests/unit/unit.h"

#include <sys/mman.h>
#include <unistd.h>

enum { SIZE = 64 * 1024 };

static struct memory memory;
static struct memory_cache cache;

// Returns SIZE random bytes, with nothing mapped behind them.
static uint8_t *set_up(void)
{
    assert_ok(memory_open(getpid(), &memory));
    memory_cache_reset(&cache, &memory);
    uint8_t *bytes =
        mmap(NULL, SIZE + 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert_int_eq(munmap(bytes + SIZE, 4096), 0);
    for (uint64_t at = 0, seed = 1; at < SIZE; at++)
        bytes[at] = (uint8_t)unit_random(&seed);
    return bytes;
}

TEST(protections_are_ignored_but_a_hole_fails_the_read)
{
    uint8_t *bytes = set_up(), got[4];
    ck_assert_int_eq(mprotect(bytes, SIZE, PROT_NONE), 0);
    ck_assert(memory_write(&memory, (uintptr_t)bytes + SIZE - 4, "edge", 4));
    ck_assert(memory_read(&memory, (uintptr_t)bytes + SIZE - 4, got, 4));
    ck_assert_mem_eq(got, "edge", 4);
    ck_assert(!memory_read(&memory, (uintptr_t)bytes + SIZE - 3, got, 4));
    ck_assert(!memory_read(&memory, UINT64_MAX - 8, got, 4));
}

TEST(a_string_ends_at_its_nul_its_limit_or_a_hole)
{
    uint64_t start = (uintptr_t)memcpy(set_up() + SIZE - 8, "one\0four", 8);
    AUTO_BUFFER struct buffer text = { 0 };
    memory_read_string(&memory, start, 100, &text);
    memory_read_string(&memory, start, 2, &text);
    memory_read_string(&memory, start + 4, 100, &text);
    memory_read_string(&memory, start + 8, 100, &text);
    ck_assert_str_eq(buffer_string(&text), "oneonfour");
}

TEST(the_cache_reads_what_memory_holds)
{
    uint8_t *bytes = set_up(), got[MEMORY_BLOCK_SIZE + 100];
    uint64_t seed = 2;
    for (int round = 0; round < 3000; round++) {
        size_t at = unit_random(&seed) % (SIZE + 1000), size = 1 + unit_random(&seed) % sizeof(got);
        bool is_there = at + size <= SIZE;
        ck_assert_int_eq(memory_cache_read(&cache, (uintptr_t)bytes + at, got, size), is_there);
        ck_assert(!is_there || memcmp(got, bytes + at, size) == 0);
    }
}

TEST(the_cache_sees_a_change_after_a_reset)
{
    uint8_t *bytes = set_up(), got;
    ck_assert(memory_cache_read(&cache, (uintptr_t)bytes, &got, 1));
    bytes[0]++;
    memory_cache_reset(&cache, &memory);
    ck_assert(memory_cache_read(&cache, (uintptr_t)bytes, &got, 1));
    ck_assert_uint_eq(got, bytes[0]);
}
