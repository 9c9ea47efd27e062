#include "tracer/process/stop.h"

#include <errno.h>
#include <signal.h>
#include <sys/ptrace.h>
#include <sys/wait.h>

enum { SYSCALL_TRAP = SIGTRAP | 0x80, STOPPED_MARK = 0x7f };

static enum stop_kind kind_of(int event, int signal)
{
    switch (event) {
    case PTRACE_EVENT_STOP:
        return signal == SIGTRAP ? STOP_INTERRUPT : STOP_GROUP;
    case PTRACE_EVENT_FORK:
    case PTRACE_EVENT_VFORK:
    case PTRACE_EVENT_CLONE:
        return STOP_CLONE;
    case PTRACE_EVENT_EXEC:
        return STOP_EXEC;
    case PTRACE_EVENT_EXIT:
        return STOP_EXITING;
    default:
        return signal == SYSCALL_TRAP ? STOP_SYSCALL : STOP_SIGNAL;
    }
}

bool stop_wait(pid_t tid, enum stop_wait how, struct stop *stop)
{
    // Without WSTOPPED: a tracer gets its tracees' stops anyway, and must not take those of other
    // children.
    int options =
        WEXITED | __WALL | (how & STOP_PEEK ? WNOWAIT : 0) | (how & STOP_BLOCK ? 0 : WNOHANG);
    siginfo_t info = { 0 };
    while (waitid(tid == ANY_THREAD ? P_ALL : P_PID, (id_t)tid, &info, options) < 0)
        if (errno != EINTR)
            return false;
    *stop = (struct stop){ .tid = info.si_pid, .kind = STOP_GONE };
    if (info.si_code == CLD_EXITED) {
        stop->status = W_EXITCODE(info.si_status, 0);
    } else if (info.si_code == CLD_KILLED || info.si_code == CLD_DUMPED) {
        stop->status = W_EXITCODE(0, info.si_status);
    } else {
        stop->signal = info.si_status & 0xff;
        stop->kind = kind_of(info.si_status >> 8, stop->signal);
    }
    return info.si_pid != 0;
}

bool stop_may_come(pid_t tid)
{
    siginfo_t info;
    return waitid(P_PID, (id_t)tid, &info, WEXITED | __WALL | WNOWAIT | WNOHANG) == 0;
}

bool stop_is_misreported(const struct stop *stop)
{
    return stop->kind == STOP_GONE && (stop->status & STOPPED_MARK) == STOPPED_MARK;
}
