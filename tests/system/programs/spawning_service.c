// A service that keeps starting children, in each of the usual ways. It answers `?` with "well", or
// with the first child that did not end as it should.
#define _GNU_SOURCE
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static char *const command[] = { "/bin/true", NULL };

static int status_of(pid_t child)
{
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

static int by_shell(void)
{
    return system("exit 0"); // NOLINT(cert-env33-c): this is what is tested
}

static int by_spawn(void)
{
    pid_t child;
    return posix_spawn(&child, command[0], NULL, NULL, command, environ) ? -1 : status_of(child);
}

static int by_fork(void);

int main(void)
{
    static int (*const ways[])(void) = { by_shell, by_spawn, by_fork };
    int failure = 0, failed_way = 0;
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
    setvbuf(stdout, NULL, _IOLBF, 0);
    puts("ready");
    for (int way = 0;; way = (way + 1) % 3) {
        int status = ways[way]();
        if (status && !failure) {
            failure = status;
            failed_way = way;
        }
        char letter;
        if (poll(&(struct pollfd){ .events = POLLIN }, 1, 0) <= 0)
            continue;
        if (read(STDIN_FILENO, &letter, 1) != 1)
            return 0;
        if (failure)
            printf("a child of way %d had the wait status %d\n", failed_way, failure);
        else
            puts("well");
    }
}

// A breakpoint would call the rescue in time, so this passes for code of a library.
#line 1 "/usr/include/event_library.h"
// As event libraries do it: no handler of the parent's may run in the child.
static int by_fork(void)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);
    pid_t child = fork();
    if (child == 0) {
        for (int i = 0; i < 100; i++) // This is the time in which the child is most exposed.
            getppid();
        for (int number = 1; number < SIGSYS; number++)
            signal(number, SIG_DFL);
        sigprocmask(SIG_SETMASK, &before, NULL);
        execv(command[0], command);
        _exit(1);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    return status_of(child);
}
