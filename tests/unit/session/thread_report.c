#include "session/crash/thread_report.h"

#include "base/alloc.h"
#include "tests/unit/unit.h"

static void add_waiting(struct thread_report *report, pid_t id, pid_t holder)
{
    thread_report_add(
        report, &(struct thread_dump){ id, .wait = holder ? WAITS_FOR_MUTEX : WAITS_FOR_NOTHING,
                                       .awaited = holder });
}

TEST(a_cycle_is_one_deadlock_which_leaves_out_the_threads_that_only_wait_for_it)
{
    static const pid_t IDS[] = { 40, 30, 20 };
    struct thread_report report = { 0 };
    add_waiting(&report, 5, 0);
    add_waiting(&report, 20, 30);
    add_waiting(&report, 30, 20);
    add_waiting(&report, 40, 30);
    thread_report_finish(&report, IDS, COUNT_OF(IDS));
    const struct ended_thread *threads = report.threads.items;
    ck_assert(report.has_deadlock);
    for (size_t i = 0; i < COUNT_OF(IDS); i++) {
        ck_assert_int_eq(threads[i].last.id, IDS[i]);
        ck_assert_uint_eq(threads[i].number, i + 1);
        ck_assert_int_eq(threads[i].starts_deadlock, i == 1);
    }
    ck_assert(threads[1].awaited == &threads[2] && threads[1].awaited_number == 3);
    ck_assert(threads[3].last.id == 5 && !threads[3].number && !threads[3].awaited);
    thread_report_free(&report);
}

TEST(a_chain_of_waits_is_no_deadlock_but_a_wait_for_oneself_is)
{
    struct thread_report report = { 0 };
    add_waiting(&report, 1, 0);
    ck_assert(!thread_report_adds_to_stack(&report));
    add_waiting(&report, 2, 1);
    add_waiting(&report, 3, 99);
    thread_report_finish(&report, NULL, 0);
    ck_assert(!report.has_deadlock && thread_report_adds_to_stack(&report));
    add_waiting(&report, 4, 4);
    thread_report_finish(&report, NULL, 0);
    ck_assert(report.has_deadlock && report.threads.items[3].starts_deadlock);
    thread_report_free(&report);
}

TEST(the_recorded_frame_and_its_callee_outlive_the_stack)
{
    static const struct site site;
    char name[] = "lock";
    const struct stack_frame frames[] = { { .function = "futex" },
                                          { .function = name },
                                          { .function = "work", .snapshot.site = &site },
                                          { .function = "main", .snapshot.site = &site } };
    struct thread_report report = { 0 };
    thread_report_add(&report,
                      &(struct thread_dump){ 1, .stack = { frames, COUNT_OF(frames), false },
                                             .mutex_name = name });
    name[0] = '\0';
    const struct thread_dump *last = &report.threads.items->last;
    ck_assert_uint_eq(last->stack.count, 2);
    ck_assert_str_eq(last->stack.frames[0].function, "lock");
    ck_assert_str_eq(last->stack.frames[1].function, "work");
    ck_assert_str_eq(last->mutex_name, "lock");
    thread_report_free(&report);
}
