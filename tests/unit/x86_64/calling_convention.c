#include "tracer/cpu/calling_convention.h"

#include "base/buffer.h"
#include "tests/unit/unit.h"
#include "tracer/cpu/routines.h"
#include "values/walk/ranges.h"

#include <sys/syscall.h>

struct scalar {
    enum scalar_class class;
    uint64_t offset, size;
};

#define INTEGER(offset, size)                                                                      \
    {                                                                                              \
        SCALAR_INTEGER, offset, size                                                               \
    }
#define FLOAT(offset, size)                                                                        \
    {                                                                                              \
        SCALAR_FLOAT, offset, size                                                                 \
    }
#define X87(offset)                                                                                \
    {                                                                                              \
        SCALAR_X87, offset, 16                                                                     \
    }
#define SCALARS(...) ((const struct scalar[]){ __VA_ARGS__, INTEGER(0, 0) })

static void assert_place(uint64_t size, bool is_complex, const struct scalar *scalars,
                         const char *expected)
{
    static const char *const names[] = { "rax", "rdx", [17] = "xmm0", "xmm1", [33] = "st0", "st1" };
    struct result_classes classes = { 0 };
    for (; scalars->size; scalars++)
        result_add_scalar(&classes, scalars->class, scalars->offset, scalars->size);
    struct result_part parts[2];
    size_t count = result_parts(&classes, size, is_complex, parts);
    AUTO_BUFFER struct buffer text = { 0 };
    for (size_t i = 0; i < count; i++)
        buffer_format(&text, "%s%s:%u", i ? " " : "", names[parts[i].dwarf_register],
                      parts[i].size);
    ck_assert_str_eq(count ? buffer_string(&text) : "memory", expected);
}

TEST(each_word_of_a_small_result_takes_the_next_register_of_its_class)
{
    assert_place(16, false, SCALARS(INTEGER(0, 16)), "rax:8 rdx:8");
    assert_place(8, false, SCALARS(FLOAT(0, 4), INTEGER(4, 4)), "rax:8");
    assert_place(12, false, SCALARS(FLOAT(0, 4), FLOAT(4, 4), FLOAT(8, 4)), "xmm0:8 xmm1:8");
    assert_place(16, false, SCALARS(FLOAT(0, 8), INTEGER(8, 1)), "xmm0:8 rax:8");
    assert_place(16, false, SCALARS(FLOAT(0, 16)), "xmm0:16");
    assert_place(16, false, SCALARS(FLOAT(0, 16), INTEGER(0, 8)), "rax:8 xmm0:8");
    assert_place(16, false, SCALARS(X87(0)), "st0:16");
    assert_place(32, true, SCALARS(X87(0), X87(16)), "st0:16 st1:16");
}

TEST(large_unaligned_and_mixed_x87_results_are_in_memory)
{
    assert_place(24, false, SCALARS(INTEGER(0, 8), INTEGER(8, 8), INTEGER(16, 8)), "memory");
    assert_place(5, false, SCALARS(INTEGER(0, 1), INTEGER(1, 4)), "memory");
    assert_place(32, false, SCALARS(X87(0), X87(16)), "memory");
    assert_place(16, false, SCALARS(X87(0), FLOAT(0, 8)), "memory");
    assert_place(16, false, SCALARS(X87(0), INTEGER(0, 4)), "memory");
}

static void assert_resumes(long result, long rax, uint64_t pc)
{
    struct registers stopped = {
        { .orig_rax = SYS_nanosleep, .rax = (uint64_t)result, .rip = 0x1002, .rsp = 0x8000 }
    };
    struct safe_call_frame frame;
    ck_assert_uint_eq(safe_call_prepare(&stopped, 0, &frame) + sizeof(frame),
                      0x8000 - RED_ZONE_SIZE);
    ck_assert_int_eq(frame.words[1], rax);
    ck_assert_uint_eq(frame.words[11], pc);
}

TEST(a_safe_call_spares_the_red_zone_and_restarts_what_the_kernel_would)
{
    assert_resumes(-4, -4, 0x1002);
    assert_resumes(-515, -515, 0x1002);
    assert_resumes(RESTART_FIRST, SYS_nanosleep, 0x1000);
    assert_resumes(RESTART_UNLESS_HANDLED, SYS_nanosleep, 0x1000);
    assert_resumes(RESTART_CONTINUED, SYS_restart_syscall, 0x1000);
}
