#include "tests/unit/process/child.h"
#include "tracer/process/launch.h"
#include "tracer/process/procfs.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static struct stop resume_to(struct child *child, enum task_run how, int signal,
                             enum stop_kind kind)
{
    ck_assert(task_resume(&child->task, how, signal));
    return child_expect(child, kind);
}

TEST(calls_signals_and_group_stops_are_distinguished)
{
    struct child child = child_start(read_a_byte);
    resume_to(&child, RUN_TO_SYSCALL, 0, STOP_SYSCALL);
    ck_assert_int_eq(registers_syscall(task_registers(&child.task)), SYS_read);
    kill(child.task.tid, SIGTRAP);
    ck_assert_int_eq(resume_to(&child, RUN_FREELY, 0, STOP_SIGNAL).signal, SIGTRAP);
    kill(child.task.tid, SIGSTOP);
    resume_to(&child, RUN_FREELY, 0, STOP_SIGNAL);
    ck_assert_int_eq(resume_to(&child, RUN_FREELY, SIGSTOP, STOP_GROUP).signal, SIGSTOP);
    kill(child.task.tid, SIGCONT);
    ck_assert(task_detach(&child.task));
    child_finish(&child);
}

TEST(a_launched_program_stands_at_its_exec_until_that_is_taken)
{
    struct launch launch = { .path = "/bin/sh",
                             .arguments = (char *[]){ "sh", "-c", "exit 7", NULL } };
    struct child child = { 0 };
    struct stop stop;
    int exec_errno;
    assert_ok(launch_program(&launch, &child.task.tid, &exec_errno));
    ck_assert(stop_wait(ANY_THREAD, STOP_PEEK, &stop) && stop.tid == child.task.tid);
    child_expect(&child, STOP_EXEC);
    ck_assert(!stop_wait(child.task.tid, STOP_PEEK, &stop));
    resume_to(&child, RUN_FREELY, 0, STOP_EXITING);
    ck_assert(task_is_dying(&child.task));
    ck_assert_int_eq(resume_to(&child, RUN_FREELY, 0, STOP_GONE).status, W_EXITCODE(7, 0));
}

TEST(a_program_that_cannot_run_gives_the_reason)
{
    struct launch launch = { .path = "/proc/self/missing", .arguments = (char *[]){ "x", NULL } };
    pid_t pid;
    int exec_errno;
    struct error *error = launch_program(&launch, &pid, &exec_errno);
    ck_assert_ptr_nonnull(error);
    ck_assert_int_eq(exec_errno, ENOENT);
    error_free(error);
}

static int read_under_a_misleading_name(void)
{
    prctl(PR_SET_NAME, "Tgid:\t1");
    signal(SIGHUP, SIG_IGN);
    return read_a_byte();
}

TEST(procfs_describes_a_child_until_it_is_gone)
{
    struct child child = child_start(read_under_a_misleading_name);
    pid_t pid = child.task.tid;
    struct proc_status status;
    AUTO_BUFFER struct buffer link = { 0 };
    id_list threads = { 0 };
    kill(pid, SIGUSR2);
    ck_assert(proc_status(pid, &status));
    ck_assert_str_eq(status.name, "Tgid:\t1");
    ck_assert(status.state == 't' && status.process == pid && status.tracer == getpid());
    ck_assert(status.real_user == getuid() && status.effective_user == geteuid());
    ck_assert(status.pending == SIGNAL_BIT(SIGUSR2) && status.ignored & SIGNAL_BIT(SIGHUP));
    ck_assert_mem_eq(proc_link(pid, "fd/0", &link), "pipe:", 5);
    proc_threads(pid, &threads);
    ck_assert(threads.count == 1 && threads.items[0] == pid);
    ck_assert(task_detach(&child.task));
    child_finish(&child);
    proc_threads(pid, &threads);
    ck_assert(!proc_status(pid, &status) && !threads.count && !*proc_link(pid, "fd/0", &link));
    vector_free(&threads);
}
