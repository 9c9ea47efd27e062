#include "base/arena.h"
#include "base/map.h"
#include "base/vector.h"
#include "tests/unit/unit.h"

#include <string.h>

TEST(map_agrees_with_an_array)
{
    enum { KEYS = 300 };
    static char values[KEYS];
    void *expected[KEYS] = { 0 };
    struct map map = { 0 };
    uint64_t seed = 1;
    for (int round = 0; round < 20000; round++) {
        uint64_t key = unit_random(&seed) % KEYS, asked = unit_random(&seed) % KEYS;
        expected[key] = unit_random(&seed) % 2 ? &values[asked] : NULL;
        if (expected[key])
            map_put(&map, key << 12, expected[key]);
        else
            map_remove(&map, key << 12);
        if (map_get(&map, asked << 12) != expected[asked])
            ck_abort_msg("round %d: wrong value", round);
    }
    size_t visited = 0;
    map_each(entry, &map)
        visited += entry->value == expected[entry->key >> 12];
    ck_assert_uint_eq(visited, map.count);
    map_free(&map);
}

TEST(text_map_tells_keys_apart_by_every_byte)
{
    struct text_map map = { 0 };
    void **slot = text_map_slot(&map, "a\0b", 3);
    ck_assert_ptr_null(*slot);
    ck_assert_ptr_ne(text_map_slot(&map, "a\0c", 3), slot);
    ck_assert_ptr_ne(text_map_slot(&map, "a", 1), slot);
    ck_assert_ptr_eq(text_map_slot(&map, "a\0b", 3), slot);
    text_map_free(&map);
}

TEST(vector_at_fills_the_gap_with_zeros)
{
    VECTOR(int) numbers = { 0 };
    vector_push(&numbers, 7);
    *vector_at(&numbers, 40) = 2;
    int sum = 0;
    vector_each(number, &numbers)
        sum += *number;
    ck_assert_uint_eq(numbers.count, 41);
    ck_assert_int_eq(sum, 9);
    vector_free(&numbers);
}

TEST(arena_stops_growing_when_it_is_reused)
{
    struct arena arena = { 0 };
    size_t reserved = 0;
    for (int round = 0; round < 5; round++) {
        arena_reset(&arena);
        for (int i = 0; i < 1000; i++)
            memset(arena_alloc(&arena, 27), i, 27);
        if (round)
            ck_assert_uint_eq(arena.reserved, reserved);
        reserved = arena.reserved;
    }
    arena_free(&arena);
}
