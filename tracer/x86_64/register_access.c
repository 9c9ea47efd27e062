#include "tracer/cpu/register_access.h"

#include <string.h>
#include <sys/ptrace.h>

_Static_assert(sizeof(struct user_fpregs_struct) == VECTOR_STATE_SIZE, "");

void registers_fetch(pid_t tid, struct registers *registers)
{
    if (ptrace(PTRACE_GETREGS, tid, NULL, &registers->raw) < 0)
        *registers = (struct registers){ .raw.orig_rax = UINT64_MAX };
}

void registers_fetch_vector_state(pid_t tid, uint8_t image[VECTOR_STATE_SIZE])
{
    if (ptrace(PTRACE_GETFPREGS, tid, NULL, image) < 0)
        memset(image, 0, VECTOR_STATE_SIZE);
}

void registers_store(pid_t tid, const struct registers *registers)
{
    ptrace(PTRACE_SETREGS, tid, NULL, &registers->raw);
}

const char *registers_failing_request(pid_t tid, struct registers *registers)
{
    struct user_fpregs_struct floats;
    if (ptrace(PTRACE_GETREGS, tid, NULL, &registers->raw) < 0)
        return "PTRACE_GETREGS";
    if (ptrace(PTRACE_SETREGS, tid, NULL, &registers->raw) < 0)
        return "PTRACE_SETREGS";
    return ptrace(PTRACE_GETFPREGS, tid, NULL, &floats) < 0 ? "PTRACE_GETFPREGS" : NULL;
}
