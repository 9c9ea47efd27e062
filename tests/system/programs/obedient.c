// Sleeps in read until a letter on stdin tells it what to do, and answers with a line.
//   obedient [trap-handler|trap-ignored|trap-blocked|seccomp|no-main-thread]
#define _GNU_SOURCE
#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static char *program_path;
static volatile int traps_handled;

static int sum_to(int last)
{
    int sum = 0;
    for (int term = 1; term <= last; term++)
        sum += term;
    return sum;
}

static int work(void)
{
    return sum_to(10);
}

static void on_trap(int number, siginfo_t *info, void *context)
{
    traps_handled += info->si_signo == SIGTRAP;
}

static int handle_traps(void)
{
    struct sigaction action = { .sa_sigaction = on_trap, .sa_flags = SA_SIGINFO };
    sigaddset(&action.sa_mask, SIGUSR2);
    return sigaction(SIGTRAP, &action, NULL);
}

static void on_request(int number)
{
    dprintf(STDOUT_FILENO, "%d\n", work());
}

static int handle_requests_with_full_mask(void)
{
    struct sigaction action = { .sa_handler = on_request, .sa_flags = SA_RESTART };
    sigfillset(&action.sa_mask);
    return sigaction(SIGUSR1, &action, NULL);
}

static int trap_twice(void)
{
    traps_handled = 0;
    raise(SIGTRAP);
    __asm__ volatile("int3");
    return traps_handled;
}

// A digest of what the program can learn about its signals.
static int signal_settings(void)
{
    unsigned long digest = 0;
    sigset_t mask;
    sigprocmask(SIG_BLOCK, NULL, &mask);
    for (int number = SIGILL; number <= SIGSEGV; number++) {
        struct sigaction action;
        sigaction(number, NULL, &action);
        digest = digest * 31 + (unsigned long)action.sa_handler + action.sa_flags * 3UL +
                 action.sa_mask.__val[0] * 5 + sigismember(&mask, number);
    }
    return (int)(digest % 1000003);
}

static int work_in_child(void)
{
    int status;
    if (fork() == 0)
        _exit(work());
    wait(&status);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

// The child answers the next command, once it is on its own.
static int leave_next_to_child(void)
{
    char command;
    int status;
    if (fork() == 0) {
        dprintf(STDOUT_FILENO, "%d\n", getpid());
        _exit(read(STDIN_FILENO, &command, 1) == 1 ? work() : 0);
    }
    wait(&status);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

static int use_plugin(int closes)
{
    void *plugin = dlopen("./obedient_plugin", RTLD_NOW);
    int (*triple)(int) = (int (*)(int))dlsym(plugin, "triple");
    int result = triple(14);
    if (closes)
        dlclose(plugin);
    return result;
}

static int crash(long witness)
{
    *(volatile long *)0x1230 = witness;
    return 0;
}

static int obey(char command)
{
    switch (command) {
    case 'w':
        return work();
    case 'h':
        return handle_traps();
    case 'm':
        return handle_requests_with_full_mask();
    case 't':
        return trap_twice();
    case 's':
        return signal_settings();
    case 'f':
        return work_in_child();
    case 'F':
        return leave_next_to_child();
    case 'y':
        return WEXITSTATUS(system("exit 9")); // NOLINT(cert-env33-c)
    case 'd':
    case 'D':
        return use_plugin(command == 'd');
    case 'e':
        return execl(program_path, program_path, NULL);
    case 'c':
        return crash(424242);
    default:
        exit(7);
    }
}

static void *serve(void *greeting)
{
    char command = 0;
    int served = 0;
    dprintf(STDOUT_FILENO, "%s\n", (char *)greeting);
    while (read(STDIN_FILENO, &command, 1) == 1) {
        dprintf(STDOUT_FILENO, "%d\n", obey(command));
        served++;
    }
    exit(0);
}

static void install_filter(void)
{
    struct sock_filter allow_all = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){ 1, &allow_all });
}

static void block_traps(void)
{
    sigset_t trap;
    sigemptyset(&trap);
    sigaddset(&trap, SIGTRAP);
    sigprocmask(SIG_BLOCK, &trap, NULL);
}

int main(int argc, char **argv)
{
    const char *mode = argc > 1 ? argv[1] : "";
    pthread_t thread;
    program_path = argv[0];
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY); // ctrace is not its ancestor, as Yama may demand
    if (strcmp(mode, "trap-handler") == 0)
        handle_traps();
    if (strcmp(mode, "trap-ignored") == 0)
        signal(SIGTRAP, SIG_IGN);
    if (strcmp(mode, "trap-blocked") == 0)
        block_traps();
    if (strcmp(mode, "seccomp") == 0)
        install_filter();
    if (strcmp(mode, "no-main-thread") != 0)
        serve("ready");
    pthread_create(&thread, NULL, serve, "ready");
    pthread_exit(NULL);
}
