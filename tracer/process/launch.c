#include "tracer/process/launch.h"

#include "base/guard.h"
#include "tracer/process/facilities.h"
#include "tracer/process/refusal.h"
#include "tracer/process/stop.h"
#include "tracer/process/task.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/personality.h>
#include <sys/socket.h>

#define QUERY_PERSONALITY 0xffffffff

bool launch_can_fix_addresses(void)
{
    int before = personality(QUERY_PERSONALITY);
    bool can = before >= 0 && personality((unsigned long)before | ADDR_NO_RANDOMIZE) >= 0;
    if (can)
        personality((unsigned long)before);
    return can;
}

// Returns only if the program cannot be run.
static void run_child(const struct launch *launch, int channel)
{
    char go;
    if (read(channel, &go, 1) != 1)
        return;
    if (!launch->keeps_aslr) // a container may refuse; runs then differ in their addresses
        personality((unsigned long)personality(QUERY_PERSONALITY) | ADDR_NO_RANDOMIZE);
    execv(launch->path, launch->arguments);
    int failure = errno;
    send(channel, &failure, sizeof(failure), MSG_NOSIGNAL);
}

// Returns the stop at the exec, or else the child's end.
static struct stop run_to_exec(pid_t pid)
{
    struct task task = { .tid = pid };
    struct stop stop = { .kind = STOP_GONE };
    while (stop_wait(pid, STOP_PEEK | STOP_BLOCK, &stop) && stop.kind != STOP_EXEC &&
           !stop_is_misreported(&stop)) {
        stop_wait(pid, STOP_TAKE, &stop);
        if (stop.kind == STOP_GONE)
            break;
        task_resume(&task, stop.kind == STOP_GROUP ? RUN_STAY_STOPPED : RUN_FREELY,
                    stop.kind == STOP_SIGNAL ? stop.signal : 0);
    }
    return stop;
}

// Whoever is at the other end of a pipe must see it close when the program closes it.
void launch_leave_descriptors(void)
{
    closefrom(STDERR_FILENO + 1);
    AUTO_CLOSE int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
}

struct error *launch_program(const struct launch *launch, pid_t *pid, int *exec_errno)
{
    *exec_errno = 0;
    struct error *error = facilities_check_system();
    if (error)
        return error;
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
        return error_os(errno, "cannot start the program");
    AUTO_CLOSE int channel = ends[0];
    *pid = fork();
    if (*pid == 0) {
        close(channel);
        run_child(launch, ends[1]);
        _exit(EXIT_FAILURE);
    }
    int failure = *pid < 0 ? errno : task_seize(*pid, true);
    close(ends[1]);
    if (*pid < 0)
        return error_os(failure, "cannot start the program");
    if (failure) {
        error = ptrace_refusal(*pid, failure, true);
        struct stop end;
        close(take_fd(&channel));
        stop_wait(*pid, STOP_BLOCK, &end);
        return error;
    }
    send(channel, "", 1, MSG_NOSIGNAL);
    struct stop stop = run_to_exec(*pid);
    if (stop.kind == STOP_EXEC || stop_is_misreported(&stop)) {
        error = stop.kind == STOP_EXEC ? facilities_check_tracee(*pid) : facilities_misreport();
        if (error) // before its first instruction
            task_kill_child(*pid);
        return error;
    }
    if (read(channel, exec_errno, sizeof(*exec_errno)) != sizeof(*exec_errno))
        return error_new("%s was killed before it could start", launch->path);
    return error_os(*exec_errno, "cannot run %s", launch->path);
}
