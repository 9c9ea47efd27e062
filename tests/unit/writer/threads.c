// Several threads in a format that has one call stack.
#include "tests/unit/writer/recording.h"

TEST(threads_follow_each_other_and_keep_their_order)
{
    SCRATCH(folder);
    struct recording r;
    recording_start(&r, (struct codetracer_options){ 0 });
    struct variable n = int_variable(&r, "n", 8);
    EMIT(&r, call_event(1, r.main, NULL, 0), call_event(2, r.work, NULL, 0),
         call_event(3, r.work, NULL, 0), return_event(3), end_event(3),
         step_event(&r, 2, 21, &n, 1), step_event(&r, 1, 2, &n, 1), io_event(2, IO_WRITE, "hi"));
    assert_ok(recording_finish(&r));
    assert_outline(&r, "main() :1 :2#6 n@8 ] "
                       ":20#1 <thread 2>() :20#2 work() :21#5 n@8 !hi ] ] "
                       ":20#3 <thread 3>() :20#4 work() ) ]");
    ck_assert_ptr_null(strstr(strstr(r.text, "\"open\""), "{\"Function\""));
    recording_free(&r);
}

TEST(crashed_thread_ends_the_file)
{
    SCRATCH(folder);
    struct recording r;
    recording_start(&r, (struct codetracer_options){ 0 });
    EMIT(&r, call_event(1, r.main, NULL, 0), call_event(2, r.work, NULL, 0),
         io_event(2, IO_ERROR, "SIGSEGV"), end_event(2), call_event(3, r.work, NULL, 0));
    assert_ok(recording_finish(&r));
    assert_outline(&r, "main() :1 ] :20#3 <thread 3>() :20#4 work() ] ] "
                       ":20#1 <thread 2>() :20#2 work() !SIGSEGV");
    recording_free(&r);
}

TEST(lone_thread_crashes_in_place)
{
    SCRATCH(folder);
    struct recording r;
    recording_start(&r, (struct codetracer_options){ 0 });
    EMIT(&r, call_event(1, r.main, NULL, 0), io_event(1, IO_ERROR, "survived"),
         step_event(&r, 1, 2, NULL, 0), io_event(1, IO_ERROR, "SIGABRT"), end_event(1));
    assert_ok(recording_finish(&r));
    assert_outline(&r, "main() :1 !survived :2 !SIGABRT");
    recording_free(&r);
}

TEST(crashed_main_thread_comes_back_after_the_others)
{
    SCRATCH(folder);
    struct recording r;
    recording_start(&r, (struct codetracer_options){ 0 });
    struct variable locals[] = { int_variable(&r, "a", 8), int_variable(&r, "b", 16),
                                 int_variable(&r, "c", 0) };
    EMIT(&r, call_event(1, r.main, NULL, 0), step_event(&r, 1, 2, NULL, 0),
         call_event(1, r.work, locals, 1), step_event(&r, 1, 21, locals, 3),
         io_event(1, IO_ERROR, "SIGSEGV"), call_event(2, r.work, NULL, 0));
    assert_ok(recording_finish(&r));
    assert_outline(&r, "main() :1 :2 :20 work(a@8) :21 a b@16 c ] ] "
                       ":20#4 <thread 2>() :20#5 work() ] ] "
                       ":1#6' <thread 1>()' :2#7' main()' :21#8' work()' a@8 b@16 c !SIGSEGV");
    recording_free(&r);
}

TEST(stack_overflow_reopens_only_the_innermost_calls)
{
    SCRATCH(folder);
    struct recording r;
    recording_start(&r, (struct codetracer_options){ 0 });
    struct variable n = int_variable(&r, "n", 8);
    for (int depth = 0; depth < 5000; depth++)
        EMIT(&r, call_event(1, r.work, &n, 1));
    EMIT(&r, call_event(2, r.work, NULL, 0), io_event(1, IO_ERROR, "SIGSEGV"));
    assert_ok(recording_finish(&r));
    ck_assert_uint_eq(r.open_calls, 101);
    assert_contains(buffer_string(&r.outline), "work()' :20#5102' work(n@8)' !SIGSEGV");
    recording_free(&r);
}

TEST(thousands_of_threads_need_no_descriptors)
{
    SCRATCH(folder);
    struct recording r;
    recording_start(&r, (struct codetracer_options){ 0 });
    EMIT(&r, call_event(1, r.main, NULL, 0));
    int first_free = dup(0);
    close(first_free);
    for (uint32_t thread = 2; thread < 3002; thread++)
        EMIT(&r, call_event(thread, r.work, NULL, 0), end_event(thread));
    AUTO_CLOSE int next_free = dup(0);
    ck_assert_int_le(next_free, first_free + 1);
    assert_ok(recording_finish(&r));
    ck_assert_uint_eq(r.totals.steps, 6001);
    ck_assert_uint_eq(r.open_calls, 0);
    recording_free(&r);
}
