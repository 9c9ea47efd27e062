#include "query/expression/number.h"

#include "base/alloc.h"
#include "tests/unit/unit.h"

static struct number of(const char *type, int64_t value)
{
    return number_cast(number_of_int(value), number_type(type));
}

TEST(operands_are_converted_as_in_c)
{
    static const struct {
        const char *left_type;
        int64_t left;
        int sign;
        const char *right_type;
        int64_t right;
        const char *type;
        int64_t result;
    } cases[] = {
        { "unsigned char", 200, '+', "unsigned char", 100, "int", 300 },
        { "int", -1, '<', "unsigned int", 1, "int", 0 },
        { "long", -1, '<', "unsigned int", 1, "int", 1 },
        { "unsigned int", 0, '-', "int", 1, "unsigned int", UINT32_MAX },
        { "int", -7, '/', "int", 2, "int", -3 },
        { "int", -7, '%', "int", 2, "int", -1 },
        { "short", -8, OPERATOR('>', '>'), "long", 1, "int", -4 },
        { "int", INT32_MAX, '+', "int", 1, "int", INT32_MIN },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct number left = of(cases[i].left_type, cases[i].left);
        ck_assert_pstr_eq(
            number_binary(cases[i].sign, &left, of(cases[i].right_type, cases[i].right)), NULL);
        ck_assert_int_eq((int64_t)left.bits, cases[i].result);
        if (cases[i].sign != '<')
            ck_assert_str_eq(left.type->name, cases[i].type);
    }
}

TEST(a_zero_divisor_gives_no_integer)
{
    struct number whole = of("int", 1), real = of("double", 1);
    ck_assert_str_eq(number_binary('/', &whole, of("int", 0)), DIVISION_BY_ZERO);
    ck_assert_str_eq(number_binary('%', &whole, of("char", 0)), DIVISION_BY_ZERO);
    ck_assert_pstr_eq(number_binary('/', &real, of("int", 4)), NULL);
    ck_assert(real.real == 0.25);
}
