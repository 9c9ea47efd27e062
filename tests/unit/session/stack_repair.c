#include "session/crash/stack_repair.h"

#include "base/guard.h"
#include "tests/unit/unit.h"

static struct debug_function debug[] = { { .name = "inner" }, { .name = "main" } };
static struct function_plan functions[] = { { .debug = &debug[0] }, { .debug = &debug[1] } };
static const struct site INNER = { .function = &functions[0], .path = "/a.c", .line = 3 },
                         MAIN = { .function = &functions[1], .path = "/a.c", .line = 9 };
static struct recorded_call open_calls[] = { { .site = &INNER }, { .site = &MAIN } };
static const recorded_call_list CALLS = { open_calls, .count = 2 };

TEST(a_stack_that_has_the_outermost_call_or_was_cut_short_is_left_alone)
{
    const struct stack_frame frames[] = { { .snapshot.site = &INNER }, { .snapshot.site = &MAIN } };
    ck_assert_ptr_null(stack_repair(&(struct stack_trace){ frames, 2, false }, &CALLS));
    ck_assert_ptr_null(stack_repair(&(struct stack_trace){ frames, 1, true }, &CALLS));
}

TEST(garbage_behind_the_innermost_call_is_replaced_by_the_open_calls)
{
    const struct stack_frame frames[] = { { .function = "strcpy" },
                                          { .function = "inner", .snapshot.site = &INNER },
                                          { .pc = 0x41414141 } };
    struct stack_trace stack = { frames, 3, false };
    AUTO_FREE struct stack_frame *repaired = stack_repair(&stack, &CALLS);
    ck_assert(repaired && stack.frames == repaired && stack.count == 3);
    ck_assert_str_eq(stack.frames[0].function, "strcpy");
    ck_assert_ptr_eq(stack.frames[1].snapshot.site, &INNER);
    ck_assert_str_eq(stack.frames[2].function, "main");
    ck_assert_uint_eq(stack.frames[2].line, 9);
}

TEST(a_jump_to_nowhere_keeps_its_place_in_front_of_the_open_calls)
{
    struct stack_trace stack = { &(struct stack_frame){ .pc = 0x1230 }, 1, false };
    AUTO_FREE struct stack_frame *repaired = stack_repair(&stack, &CALLS);
    ck_assert(repaired && stack.count == 3 && stack.frames[0].pc == 0x1230);
    ck_assert_str_eq(stack.frames[1].function, "inner");
}
