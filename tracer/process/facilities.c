#include "tracer/process/facilities.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "tracer/cpu/register_access.h"
#include "tracer/process/memory.h"
#include "tracer/process/stop.h"
#include "tracer/process/task.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/wait.h>

// NSpid has our id in the namespace of /proc, and then in each that is nested in it.
static bool is_proc_ours(void)
{
    AUTO_BUFFER struct buffer status = { 0 };
    error_free(file_read("/proc/self/status", &status));
    AUTO_FREE char *pid = alloc_format("\nPid:\t%d\n", getpid());
    AUTO_FREE char *only_pid = alloc_format("\nNSpid:\t%d\n", getpid());
    const char *text = buffer_string(&status);
    return strstr(text, strstr(text, "\nNSpid:") ? only_pid : pid);
}

struct error *facilities_check_system(void)
{
    if (!is_proc_ours()) // /proc/PID/mem could then be some other process's
        return error_new("cannot trace: /proc is missing, or belongs to another PID namespace; "
                         "mount it with `mount -t proc proc /proc`");
    siginfo_t info;
    if (waitid(P_PID, (id_t)getpid(), &info, WEXITED | WNOHANG | __WALL) < 0 && errno != ECHILD)
        return error_new("cannot trace: waitid does not work for threads here (%s); " NEEDS_LINUX,
                         strerror(errno));
    return NULL;
}

struct error *facilities_misreport(void)
{
    return error_new("cannot trace: waitid here reports a stopped process as killed, as gVisor's "
                     "does; run ctrace on a Linux kernel, in a container with the runtime runc");
}

static struct error *request_failure(const char *request)
{
    return error_new("cannot trace: %s fails here (%s); " NEEDS_LINUX ", and a sandbox that "
                     "allows all of ptrace",
                     request, strerror(errno));
}

// Returns the name of the first that fails.
static const char *failing_request(pid_t tid)
{
    siginfo_t info;
    uint64_t mask;
    unsigned long message;
    struct __ptrace_peeksiginfo_args first = { .nr = 1 };
#define REQUEST(name, address, data)                                                               \
    {                                                                                              \
#name, name, (uintptr_t)(address), data                                                    \
    }
    const struct {
        const char *name;
        enum __ptrace_request request;
        uintptr_t address;
        void *data;
    } requests[] = {
        REQUEST(PTRACE_GETSIGINFO, 0, &info),
        REQUEST(PTRACE_SETSIGINFO, 0, &info),
        REQUEST(PTRACE_GETSIGMASK, sizeof(mask), &mask),
        REQUEST(PTRACE_SETSIGMASK, sizeof(mask), &mask),
        REQUEST(PTRACE_PEEKSIGINFO, &first, &info),
        REQUEST(PTRACE_GETEVENTMSG, 0, &message),
    };
#undef REQUEST
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        if (ptrace(requests[i].request, tid, requests[i].address, requests[i].data) < 0)
            return requests[i].name;
    return NULL;
}

static struct error *check_code_is_writable(pid_t tid, uint64_t code)
{
    struct memory memory;
    struct error *error = memory_open(tid, &memory);
    int errnum = error ? error->errnum : 0;
    error_free(error);
    uint8_t byte;
    errno = 0;
    if (!errnum && memory_read(&memory, code, &byte, 1) && !memory_write(&memory, code, &byte, 1))
        errnum = errno;
    memory_close(&memory);
    // These are about the one process: it is not dumpable, or gone.
    if (!errnum || errnum == EACCES || errnum == ESRCH)
        return NULL;
    return error_new("cannot trace: code cannot be written through /proc/PID/mem here (%s); /proc "
                     "must be writable, and the kernel's proc_mem.force_override not `never`",
                     strerror(errnum));
}

struct error *facilities_check_tracee(pid_t tid)
{
    struct registers registers;
    const char *request = registers_failing_request(tid, &registers);
    if (!request)
        request = failing_request(tid);
    if (!request)
        return check_code_is_writable(tid, registers_pc(&registers));
    return errno == ESRCH ? NULL : request_failure(request); // a kill shows at its next stop
}

struct error *facilities_check_with_child(void)
{
    struct error *error = facilities_check_system();
    int ends[2];
    if (error || pipe2(ends, O_CLOEXEC) < 0)
        return error;
    pid_t child = fork();
    if (child == 0) { // it ends with ctrace, at the latest
        close(ends[1]);
        _exit(read(ends[0], ends, 1) < 0);
    }
    // A refusal is better explained for the real process.
    struct stop stop;
    if (child > 0 && task_seize(child, true) == 0) {
        if (ptrace(PTRACE_INTERRUPT, child, NULL, NULL) < 0)
            error = request_failure("PTRACE_INTERRUPT");
        else if (stop_wait(child, STOP_PEEK | STOP_BLOCK, &stop))
            error = stop_is_misreported(&stop) ? facilities_misreport()
                                               : facilities_check_tracee(child);
    }
    if (child > 0)
        task_kill_child(child);
    close(ends[0]);
    close(ends[1]);
    return error;
}
