// A service that is nearly always in a vfork, so that an attach finds it there. It answers `?`.
#define _GNU_SOURCE
#include <poll.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void)
{
    int failures = 0;
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
    setvbuf(stdout, NULL, _IOLBF, 0);
    puts("ready");
    for (;;) {
        int status = -1;
        pid_t child = vfork(); // NOLINT(clang-analyzer-security.insecureAPI.vfork): this is tested
        if (child == 0)
            _exit(0);
        waitpid(child, &status, 0);
        failures += status != 0;
        char letter;
        if (poll(&(struct pollfd){ .events = POLLIN }, 1, 0) <= 0)
            continue;
        if (read(STDIN_FILENO, &letter, 1) != 1)
            return 0;
        puts(failures ? "a child has failed" : "well");
    }
}
