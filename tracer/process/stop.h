// Why a traced thread has stopped or ended.
#pragma once
#include <stdbool.h>
#include <sys/types.h>

enum stop_kind {
    STOP_SIGNAL,    // `signal` is about to be delivered
    STOP_SYSCALL,   // at the start or the end of one
    STOP_INTERRUPT, // on request, as a new thread, or on SIGCONT
    STOP_GROUP,     // the whole process is stopped by `signal`
    STOP_CLONE,     // it has made a thread or a process
    STOP_EXEC,
    STOP_EXITING, // the last look at its registers
    STOP_GONE,    // `status` is as waitpid() gives it, without the core flag
};

struct stop {
    pid_t tid;
    enum stop_kind kind;
    int signal, status;
};

enum { ANY_THREAD = -1 };

enum stop_wait {
    STOP_TAKE = 0,
    // Leaves the stop to be reported again until the thread resumes. Its signal then outlives a
    // tracer that dies, where taking the stop would have dropped it.
    STOP_PEEK = 1,
    STOP_BLOCK = 2,
};

// Returns false if no such thread has anything to report.
bool stop_wait(pid_t tid, enum stop_wait how, struct stop *stop);

// False once the thread's end has been taken.
bool stop_may_come(pid_t tid);

// Whether this end is really a stop. gVisor reports one as a death by the signal 0x7f.
bool stop_is_misreported(const struct stop *stop);
