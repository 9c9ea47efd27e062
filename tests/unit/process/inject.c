#include "tracer/process/inject.h"

#include "tests/unit/process/child.h"
#include "tracer/cpu/routines.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <time.h>

static volatile sig_atomic_t was_woken;

static void wake(int signal)
{
    was_woken = signal;
}

static int sleep_until_woken(void)
{
    signal(SIGUSR1, wake);
    return !(nanosleep(&(struct timespec){ .tv_sec = 100 }, NULL) < 0 && errno == EINTR &&
             was_woken);
}

static struct injector open_injector(const struct child *child, bool is_self_completing)
{
    AUTO_MAPPINGS struct mappings mappings = { 0 };
    struct injector injector;
    mappings_read(child->task.tid, &mappings);
    injector_open(&injector, &child->memory, &mappings, is_self_completing);
    ck_assert_uint_ne(injector.routine, 0);
    return injector;
}

static void inject_calls_and_leave(struct child *child, bool is_self_completing)
{
    struct injector injector = open_injector(child, is_self_completing);
    char sent[16] = "injected", received[16] = "";
    const struct injected_call calls[] = {
        { .number = SYS_getpid },
        { .number = SYS_close, .arguments = { UINT32_MAX } },
        { SYS_prctl, { PR_SET_NAME }, sent, sizeof(sent), 1, 0 },
        { SYS_prctl, { PR_GET_NAME }, received, sizeof(received), 1, 0 },
    };
    const long results[] = { child->task.tid, -EBADF, 0, 0 };
    ck_assert(registers_syscall_restarts(task_registers(&child->task)));
    for (size_t i = 0; i < sizeof(calls) / sizeof(*calls); i++)
        ck_assert_int_eq(inject_call(&injector, &child->memory, &child->task, &calls[i]),
                         results[i]);
    ck_assert_str_eq(received, "injected");
    injector_close(&injector, &child->memory);
    ck_assert(task_detach(&child->task));
    child_await_sleep(child);
}

TEST(a_read_goes_on_after_injected_calls)
{
    for (int is_self_completing = 0; is_self_completing < 2; is_self_completing++) {
        struct child child = child_start(read_a_byte);
        inject_calls_and_leave(&child, is_self_completing);
        child_finish(&child);
    }
}

TEST(a_sleep_goes_on_after_injected_calls)
{
    for (int is_self_completing = 0; is_self_completing < 2; is_self_completing++) {
        struct child child = child_start(sleep_until_woken);
        inject_calls_and_leave(&child, is_self_completing);
        kill(child.task.tid, SIGUSR1);
        child_finish(&child);
    }
}

TEST(a_signal_that_is_pending_outlasts_injected_calls)
{
    struct child child = child_start(read_a_byte);
    struct injector injector = open_injector(&child, false);
    struct injected_call call = { .number = SYS_getpid };
    kill(child.task.tid, SIGUSR1);
    ck_assert_int_eq(inject_call(&injector, &child.memory, &child.task, &call), child.task.tid);
    ck_assert(task_detach(&child.task));
    ck_assert_int_eq(child_expect(&child, STOP_GONE).status, SIGUSR1);
}

TEST(a_call_in_a_killed_thread_fails)
{
    struct child child = child_start(read_a_byte);
    struct injector injector = open_injector(&child, false);
    struct injected_call call = { .number = SYS_getpid };
    kill(child.task.tid, SIGKILL);
    ck_assert_int_eq(inject_call(&injector, &child.memory, &child.task, &call), -ESRCH);
}

TEST(a_thread_that_is_left_in_a_safe_call_finds_its_own_way_back)
{
    struct child child = child_start(read_a_byte);
    struct injector injector = open_injector(&child, true);
    struct registers *registers = task_change_registers(&child.task);
    struct safe_call_frame frame;
    uint64_t sp = safe_call_prepare(registers, task_signal_mask(&child.task), &frame);
    ck_assert(memory_write(&child.memory, sp, &frame, sizeof(frame)));
    registers_set_sp(registers, sp);
    registers_set_syscall(registers, injector.routine, SYS_getpid,
                          (uint64_t[SYSCALL_ARGUMENTS]){ 9 });
    task_set_signal_mask(&child.task, UINT64_MAX);
    ck_assert(task_detach(&child.task));
    child_finish(&child);
}
