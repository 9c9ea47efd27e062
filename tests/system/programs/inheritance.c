// Prints what a process inherits from the one that starts it.
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static void print_descriptors(void)
{
    struct stat status;
    for (int fd = 0; fd < 64; fd++)
        if (fstat(fd, &status) == 0)
            printf("descriptor %d: %o %o\n", fd, status.st_mode & S_IFMT, fcntl(fd, F_GETFL));
}

static void print_signals(void)
{
    sigset_t blocked;
    struct sigaction action;
    sigprocmask(SIG_BLOCK, NULL, &blocked);
    for (int number = 1; number < 32; number++) {
        if (sigismember(&blocked, number))
            printf("blocked %d\n", number);
        if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_DFL)
            printf("%s %d\n", action.sa_handler == SIG_IGN ? "ignored" : "handled", number);
    }
}

static void print_resources(void)
{
    cpu_set_t cpus;
    struct rlimit limit;
    if (sched_getaffinity(0, sizeof(cpus), &cpus) == 0)
        printf("cpus %d\n", CPU_COUNT(&cpus));
    for (int resource = 0; resource < RLIM_NLIMITS; resource++)
        if (getrlimit(resource, &limit) == 0)
            printf("limit %d: %lu %lu\n", resource, limit.rlim_cur, limit.rlim_max);
}

int main(int argc, char **argv)
{
    char folder[512] = "";
    printf("%s in %s, umask %o\n", argv[0], getcwd(folder, sizeof(folder)), umask(0));
    for (char **entry = environ; *entry; entry++)
        puts(*entry);
    print_descriptors();
    print_signals();
    print_resources();
    return 0;
}
