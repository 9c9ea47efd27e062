#include "tracer/engine/code/redirection.h"

#include "tests/unit/unit.h"
#include "tracer/cpu/mover.h"

enum { BIAS = 0x10000, START = 0x1000, SIZE = 300, COPY = 0x80000 };

// A function whose instructions are one byte each, so that any byte can be a way in.
static struct redirection redirect(const uint8_t marks[SIZE])
{
    struct instruction instructions[SIZE];
    struct spot spots[SIZE];
    for (uint32_t at = 0; at < SIZE; at++) {
        instructions[at] = (struct instruction){ .address = BIAS + START + at, .length = 1 };
        spots[at] = (struct spot){ BIAS + START + at, at, SPOT_INSTRUCTION, 0 };
    }
    struct debug_function debug = { .ranges = &(struct address_range){ START, START + SIZE },
                                    .range_count = 1 };
    struct function_plan function = { .module = &(struct module_plan){ .bias = BIAS },
                                      .debug = &debug,
                                      .instructions = instructions,
                                      .marks = (uint8_t *)marks,
                                      .instruction_count = SIZE };
    struct moved_code copy = { .address = COPY, .size = SIZE, .spots = { spots, SIZE, SIZE } };
    struct redirection redirection = { 0 };
    redirection_plan(&function, &copy, &redirection);
    return redirection;
}

static uint64_t jump_target(const struct redirection *redirection, uint64_t address)
{
    uint64_t at = address - BIAS - START;
    struct instruction jump;
    ck_assert_uint_lt(at, SIZE);
    ck_assert(instruction_decode(redirection->body + at, SIZE - at, address, &jump));
    ck_assert_int_eq(jump.flow, FLOW_JUMP);
    return jump.target;
}

static uint64_t destination(const struct redirection *redirection, uint64_t origin)
{
    uint64_t target = jump_target(redirection, origin);
    vector_each(detour, &redirection->detours)
        if (detour->address == target && detour->origin == origin)
            return jump_target(redirection, target);
    return target;
}

static bool has_room(const uint8_t *marks, size_t at, size_t size)
{
    while (--size && at + size < SIZE && !marks[at + size])
        continue;
    return !size;
}

// A frequent way in that has `enough` bytes to itself must not be left to a trap.
static void assert_ways_in(const uint8_t marks[SIZE], size_t enough)
{
    struct redirection redirection = redirect(marks);
    for (size_t at = 0; at < SIZE; at++) {
        bool must_jump = marks[at] & MARK_FREQUENT && has_room(marks, at, enough);
        if (must_jump || (marks[at] && redirection.body[at] != TRAP_BYTE))
            ck_assert_uint_eq(destination(&redirection, BIAS + START + at), COPY + at);
    }
    redirection_free(&redirection);
}

TEST(each_way_in_traps_or_leads_to_its_own_copy)
{
    uint64_t seed = 1;
    for (int round = 0; round < 100; round++) {
        uint8_t marks[SIZE] = { 0 };
        for (size_t at = 0; at < SIZE; at += 1 + unit_random(&seed) % (2 + round % 20))
            marks[at] = MARK_WAY_IN | (unit_random(&seed) % 4 ? MARK_FREQUENT : 0);
        assert_ways_in(marks, NEAR_JUMP_SIZE);
    }
}

TEST(cramped_ways_in_take_detours)
{
    uint8_t marks[SIZE] = { 0 };
    marks[0] = marks[2] = marks[5] = marks[SIZE - 2] = MARK_WAY_IN | MARK_FREQUENT;
    assert_ways_in(marks, SHORT_JUMP_SIZE);
}
