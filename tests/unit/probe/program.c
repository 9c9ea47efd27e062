#include "tracer/probe/program.h"

#include "base/alloc.h"
#include "tests/unit/unit.h"

#include <string.h>

#define PUSH(number)                                                                               \
    {                                                                                              \
        CODE_CONSTANT, .operand = (uint64_t)(number)                                               \
    }
#define DO(code)                                                                                   \
    {                                                                                              \
        CODE_##code, .operand = 0                                                                  \
    }
#define RUN(...) run((const struct table_operation[]){ __VA_ARGS__, DO(END) })

static const uint64_t readable = 0x1122334455667788;
static struct readable_ranges ranges;
static struct program_result result;

static bool run(const struct table_operation *program)
{
    static const uint8_t vectors[VECTOR_STATE_SIZE] = { [VECTOR_STATE_SIZE - 1] = 'v' };
    uint64_t registers[TABLE_REGISTERS] = { [3] = 300 };
    ranges.ranges[0] = (struct readable_range){ (uintptr_t)&readable, (uintptr_t)(&readable + 1) };
    ranges.count = 1;
    struct capture capture = { .walker = { .tables = (const uint8_t *)program, .ranges = &ranges },
                               .registers = registers,
                               .vector_state = vectors };
    return program_run(&capture, 0, &result);
}

TEST(arithmetic_wraps_and_never_faults)
{
    static const struct {
        int64_t a, code, b, expected;
    } cases[] = {
        { INT64_MAX, CODE_ADD, 1, INT64_MIN },
        { 2, CODE_SUBTRACT, 5, -3 },
        { -2, CODE_MULTIPLY, 5, -10 },
        { -7, CODE_DIVIDE, 2, -3 },
        { INT64_MIN, CODE_DIVIDE, -1, INT64_MIN },
        { 6, CODE_AND, 3, 2 },
        { 6, CODE_OR, 3, 7 },
        { 6, CODE_XOR, 3, 5 },
        { 1, CODE_SHIFT_LEFT, 4, 16 },
        { 1, CODE_SHIFT_LEFT, 64, 0 },
        { -1, CODE_SHIFT_RIGHT, 63, 1 },
        { -1, CODE_SHIFT_RIGHT, 64, 0 },
        { -8, CODE_SHIFT_RIGHT_SIGNED, 99, -1 },
        { 1, CODE_SWAP, 2, 1 },
        { 1, CODE_DROP, 2, 1 },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert(
            RUN(PUSH(cases[i].a), PUSH(cases[i].b), { cases[i].code, .operand = 0 }, DO(LIES_AT)));
        ck_assert_int_eq(result.address, cases[i].expected);
    }
}

TEST(numbers_come_from_registers_memory_and_the_stack)
{
    ck_assert(RUN({ CODE_REGISTER, .operand = 3 }, PUSH(&readable), { CODE_LOAD, .operand = 2 },
                  { CODE_PICK, .operand = 1 }, DO(DIMENSION), DO(LIES_AT)));
    ck_assert_uint_eq(result.address, 0x7788);
    ck_assert_uint_eq(result.dimension_count, 1);
    ck_assert_uint_eq(result.dimensions[0], 300);
}

TEST(a_variable_is_assembled_from_parts)
{
    ck_assert(RUN(PUSH('n'), { CODE_APPEND, .operand = 2 }, PUSH(&readable),
                  { CODE_APPEND_MEMORY, .operand = 3 }, PUSH(VECTOR_STATE_SIZE - 1),
                  { CODE_APPEND_VECTOR, .operand = 1 }));
    ck_assert_uint_eq(result.size, 6);
    ck_assert_mem_eq(result.bytes, "n\0\x88\x77\x66v", 6);
}

TEST(bits_are_assembled_around_gaps)
{
    ck_assert(RUN(PUSH(0xfd), { CODE_APPEND_BITS, .operand = 3 }, { CODE_SKIP_BITS, .operand = 5 },
                  PUSH(1), { CODE_APPEND_BITS, .operand = 4 }, PUSH(0xab),
                  { CODE_APPEND, .operand = 1 }));
    ck_assert_mem_eq(result.bytes, "\x05\xb1\x0a", 3);
}

TEST(branches_are_taken_but_not_for_ever)
{
    ck_assert(RUN(PUSH(7), PUSH(-1), PUSH(1), { CODE_COMPARE, .operand = TABLE_LESS },
                  { CODE_BRANCH, .operand = 2 }, PUSH(8), DO(LIES_AT)));
    ck_assert_uint_eq(result.address, 7);
    ck_assert(!RUN(DO(JUMP)));
}

TEST(a_product_may_have_128_bits)
{
    ck_assert(RUN(PUSH(UINT64_MAX), { CODE_CONVERT, .operand = 128 }, PUSH(10), DO(MULTIPLY),
                  PUSH(3), DO(DIVIDE), PUSH(64), DO(SHIFT_RIGHT), DO(LIES_AT)));
    ck_assert_uint_eq(result.address, 3);
}

static uint64_t bits_of(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof(bits));
    return bits;
}

TEST(floats_in_software_round_as_the_processor_does)
{
    const struct table_operation as_double = { CODE_REINTERPRET, .operand = TABLE_FLOAT | 64 };
    static const double numbers[] = { 0.1,    -0.1,  1,       3,         -7.25,
                                      1e-160, 1e150, 0x1p-53, 0x1.8p-52, 1e9 / 7 };
    for (size_t i = 0; i < COUNT_OF(numbers) * COUNT_OF(numbers); i++) {
        double a = numbers[i / COUNT_OF(numbers)], b = numbers[i % COUNT_OF(numbers)];
        const double results[] = { a + b, a - b, a * b, a / b };
        for (size_t k = 0; k < COUNT_OF(results); k++) {
            bool ran = RUN(PUSH(bits_of(a)), as_double, PUSH(bits_of(b)), as_double,
                           { CODE_ADD + k, .operand = 0 }, DO(LIES_AT));
            ck_assert(__builtin_isinf(results[k]) ? !ran
                                                  : ran && result.address == bits_of(results[k]));
        }
    }
    ck_assert(RUN(PUSH(bits_of(0.1)), as_double, { CODE_CONVERT, .operand = TABLE_FLOAT | 32 },
                  { CODE_CONVERT, .operand = TABLE_FLOAT | 80 },
                  { CODE_CONVERT, .operand = TABLE_FLOAT | 64 }, DO(LIES_AT)));
    ck_assert_uint_eq(result.address, bits_of((double)0.1F));
    ck_assert(RUN(PUSH(bits_of(-7.75)), as_double, { CODE_CONVERT, .operand = TABLE_SIGNED | 32 },
                  DO(LIES_AT)));
    ck_assert_int_eq(result.address, -7);
}

TEST(a_malformed_program_fails)
{
    ck_assert(RUN(PUSH(1), DO(LIES_AT)));
    ck_assert(!RUN(DO(LIES_AT)));
    ck_assert(!RUN(PUSH(1), DO(ADD)));
    ck_assert(!RUN(PUSH(1), { CODE_PICK, .operand = 1 }));
    ck_assert(!RUN(PUSH(1), PUSH(0), DO(DIVIDE)));
    ck_assert(!RUN(PUSH(1), PUSH(-22), DO(SHIFT_LEFT)));
    ck_assert(!RUN(PUSH(1), PUSH(1), { 999, .operand = 0 }));
    ck_assert(!RUN({ CODE_REGISTER, .operand = TABLE_REGISTERS }));
    ck_assert(!RUN(PUSH((uintptr_t)&readable + 1), { CODE_LOAD, .operand = 8 }));
    ck_assert(!RUN(PUSH(1), { CODE_APPEND, .operand = 9 }));
    ck_assert(!RUN(PUSH(0), { CODE_APPEND_VECTOR, .operand = MOST_ASSEMBLED + 1 }));
    ck_assert(!RUN(PUSH(VECTOR_STATE_SIZE - 1), { CODE_APPEND_VECTOR, .operand = 2 }));
}

TEST(a_program_cannot_outgrow_its_stack_or_its_dimensions)
{
    struct table_operation program[100] = { 0 };
    for (size_t i = 0; i + 1 < COUNT_OF(program); i++)
        program[i].code = CODE_CONSTANT;
    ck_assert(!run(program));
    for (size_t i = 1; i + 1 < COUNT_OF(program); i += 2)
        program[i].code = CODE_DIMENSION;
    ck_assert(!run(program));
    ck_assert_uint_eq(result.dimension_count, MOST_DIMENSIONS);
}

TEST(arithmetic_of_unknown_width_gives_only_what_every_width_would)
{
    const struct table_operation halve = { CODE_DIVIDE, .least_width = 32, .used_bits = 32 };
    ck_assert(RUN(PUSH(70000), PUSH(2), halve, DO(LIES_AT)));
    ck_assert_uint_eq(result.address, 35000);
    // As an int this is -8, and as a long it is positive.
    ck_assert(!RUN(PUSH(0xfffffff8), PUSH(2), halve, DO(LIES_AT)));

    const struct table_operation low_byte = { CODE_SHIFT_RIGHT, .least_width = 32, .used_bits = 8 };
    ck_assert(RUN(PUSH(0x7fffffff00), PUSH(4), low_byte, DO(LIES_AT)));
    ck_assert_uint_eq((uint8_t)result.address, 0xf0);
}
