// A filter that kills for calls which the program never makes must not be set off by ctrace.
#include "../check.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#define FORBID(call)                                                                               \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1),                                               \
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS)

static void confine(void)
{
    static struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        FORBID(SYS_open),
        FORBID(SYS_openat),
        FORBID(SYS_memfd_create),
        FORBID(SYS_shmat),
        FORBID(SYS_arch_prctl),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = { sizeof(rules) / sizeof(*rules), rules };
    CHECK(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
    CHECK(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0);
}

static void *square(void *argument)
{
    long n = (long)argument;
    return (void *)(n * n); //> each n = 2; 3; 4
}

int main(void)
{
    confine();
    CHECK(result_of(start_thread(square, 2)) == 4);
    CHECK(result_of(start_thread(square, 3)) == 9);
    pid_t child = fork();
    if (child == 0)
        _exit((long)square((void *)4));
    CHECK(status_of(child) == 16);
    return 0;
}
