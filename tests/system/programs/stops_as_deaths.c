// Preloaded, it reports the stops of a traced process as gVisor does.
#define _GNU_SOURCE
#include <stddef.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

int waitid(idtype_t kind, id_t id, siginfo_t *info, int options)
{
    int result = (int)syscall(SYS_waitid, kind, id, info, options, NULL);
    if (result == 0 && info->si_code == CLD_TRAPPED) {
        info->si_code = CLD_KILLED;
        info->si_status = 0x7f;
    }
    return result;
}
