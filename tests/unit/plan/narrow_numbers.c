#include "tracer/plan/locations/narrow_numbers.h"

#include "base/alloc.h"
#include "tests/unit/unit.h"

// The shift in `variable = register >> count`, for a variable of so many bytes.
static struct table_operation shift_into(uint64_t size, uint64_t count)
{
    struct table_operation program[] = {
        { CODE_REGISTER, .operand = 1 },
        { CODE_CONSTANT, .operand = count },
        { CODE_SHIFT_RIGHT, .least_width = NARROWEST_NUMBER, .used_bits = WIDEST_NUMBER },
        { CODE_APPEND, .operand = size },
        { CODE_END, .operand = 0 },
    };
    narrow_numbers_find(program, COUNT_OF(program));
    return program[2];
}

TEST(a_number_is_as_wide_as_the_variable_that_it_fills)
{
    ck_assert_uint_eq(shift_into(1, 1).least_width, 8);
    ck_assert_uint_eq(shift_into(4, 1).least_width, 32);
    ck_assert_uint_eq(shift_into(4, 1).used_bits, 32);
    ck_assert_uint_eq(shift_into(8, 1).least_width, 64);
}

TEST(a_number_is_wider_than_its_shift)
{
    ck_assert_uint_eq(shift_into(1, 17).least_width, 32);
    ck_assert_uint_eq(shift_into(1, 17).used_bits, 8);
}

TEST(only_clang_repeats_the_mask_of_a_register)
{
    const struct table_operation program[] = {
        { CODE_REGISTER, .operand = 1 },    { CODE_CONSTANT, .operand = 0 },
        { CODE_ADD, .operand = 0 },         { CODE_CONSTANT, .operand = 0xff },
        { CODE_AND, .operand = 0 },         { CODE_REGISTER, .operand = 2 },
        { CODE_CONSTANT, .operand = 0 },    { CODE_ADD, .operand = 0 },
        { CODE_CONSTANT, .operand = 0xff }, { CODE_AND, .operand = 0 },
    };
    ck_assert(!operation_is_doubtful(program, COUNT_OF(program) / 2, false));
    ck_assert(operation_is_doubtful(program, COUNT_OF(program), false));
    ck_assert(!operation_is_doubtful(program, COUNT_OF(program), true));
}
