#include "tracer/record/frames/step_rule.h"

#include "tests/unit/unit.h"

// Letters are statements of one line, capitals its loop heads; digits are other lines.
// `expected` has a mark under each that is a step.
static void assert_steps(const char *path, const char *expected)
{
    struct site sites[128];
    struct call_frame frame = { 0 };
    char steps[32] = "";
    for (size_t i = 0; path[i]; i++) {
        uint32_t name = (uint8_t)path[i];
        sites[name] = (struct site){ .line = name <= '9' ? name : 1,
                                     .table = name,
                                     .flags = name >= 'A' && name <= 'Z' ? SITE_LOOP_HEAD : 0 };
        steps[i] = step_rule_reach(&frame, &sites[name]) ? '^' : ' ';
    }
    ck_assert_str_eq(steps, expected);
}

// clang-format off
TEST(a_line_is_one_step_each_time_that_it_is_reached)
{
    assert_steps("ab2ba3",
                 "^ ^^ ^");
    assert_steps("aaa",
                 "^^^");
}

TEST(each_further_turn_of_a_loop_on_one_line_is_a_step)
{
    assert_steps("aHbHbH2aHbH",
                 "^  ^ ^^^  ^");
    assert_steps("HHH",
                 "^^^");
}

TEST(an_inner_loop_starts_afresh_with_each_turn_of_the_outer)
{
    assert_steps("aOIIOIIO",
                 "^  ^^ ^^");
    assert_steps("ABCDDAB",
                 "^   ^^ ");
}
// clang-format on
