// Preloaded, it reports the stops of a traced process as gVisor does.
#define _GNU_SOURCE
#include <stddef.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

int waitid(idtype_t idtype, id_t id, siginfo_t *infop, int options)
{
    int result = (int)syscall(SYS_waitid, idtype, id, infop, options, NULL);
    if (result == 0 && infop->si_code == CLD_TRAPPED) {
        infop->si_code = CLD_KILLED;
        infop->si_status = 0x7f;
    }
    return result;
}
