#include "tests/unit/process/child.h"

#include "tracer/process/procfs.h"

#include <unistd.h>

struct child child_start(int (*body)(void))
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    struct child child = { .task.tid = fork(), .input = ends[1] };
    if (child.task.tid == 0) {
        close(ends[1]);
        dup2(ends[0], STDIN_FILENO);
        _exit(body());
    }
    ck_assert_int_gt(child.task.tid, 0);
    child_await_sleep(&child);
    ck_assert_int_eq(task_seize(child.task.tid, true), 0);
    task_interrupt(&child.task);
    child_expect(&child, STOP_INTERRUPT);
    assert_ok(memory_open(child.task.tid, &child.memory));
    return child;
}

void child_await_sleep(const struct child *child)
{
    struct proc_status status;
    do {
        usleep(1000);
        ck_assert(proc_status(child->task.tid, &status) && status.state != 'Z');
    } while (status.state != 'S');
}

struct stop child_expect(const struct child *child, enum stop_kind kind)
{
    struct stop stop;
    ck_assert(stop_wait(child->task.tid, STOP_BLOCK, &stop));
    ck_assert_int_eq(stop.kind, kind);
    return stop;
}

void child_finish(struct child *child)
{
    ck_assert_int_eq(write(child->input, "x", 1), 1);
    ck_assert_int_eq(child_expect(child, STOP_GONE).status, 0);
    memory_close(&child->memory);
}

int read_a_byte(void)
{
    char byte = 0;
    sigset_t mask;
    sigemptyset(&mask);
    sigaddset(&mask, SIGUSR2);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    bool got_it = read(STDIN_FILENO, &byte, 1) == 1 && byte == 'x';
    sigprocmask(SIG_SETMASK, NULL, &mask);
    return !(got_it && sigismember(&mask, SIGUSR2) && !sigismember(&mask, SIGUSR1));
}
