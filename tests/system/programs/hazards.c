// Races and changes of state that a tracer can miss. The argument names one.
#include <dlfcn.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static int work(int number)
{
    return number + 1;
}

// Enough for ctrace to stop watching system calls.
static void idle(void)
{
    usleep(1000);
    for (int i = 0; i < 300; i++)
        getppid();
}

static void reopened_library(const char *path)
{
    void *library = dlopen(path, RTLD_NOW);
    idle();
    dlclose(library);
    int (*entry)(int) = (int (*)(int))dlsym(dlopen(path, RTLD_NOW), "twice");
    for (int i = 0; i < 3; i++) {
        printf("%d\n", entry(i));
        idle();
    }
}

static void *nothing(void *unused)
{
    return unused;
}

static void *make_threads(void *unused)
{
    for (pthread_t thread;;)
        if (pthread_create(&thread, NULL, nothing, unused) == 0)
            pthread_detach(thread);
}

static void *make_children(void *unused)
{
    while (fork() != 0)
        wait(NULL);
    _exit(unused != NULL);
}

static void *exit_soon(void *unused)
{
    usleep(10000);
    _exit(unused != NULL);
}

// Returns once the process, and all that it has made, are gone.
static void exit_during(void *(*job)(void *))
{
    int ends[2];
    char byte;
    if (pipe(ends) == 0 && fork() == 0) {
        pthread_t thread;
        for (int i = 0; job && i < 3; i++)
            pthread_create(&thread, NULL, job, NULL);
        pthread_create(&thread, NULL, exit_soon, NULL);
        for (;;) // ctrace makes the thread run a call of its own after each of these
            signal(SIGTRAP, SIG_IGN);
    }
    close(ends[1]);
    printf("%zd\n", read(ends[0], &byte, 1));
}

static void undumpable_fork(void)
{
    int status;
    syscall(SYS_prctl, PR_SET_DUMPABLE, 0);
    if (fork() == 0)
        _exit(work(2) + (int)syscall(SYS_prctl, PR_GET_DUMPABLE));
    wait(&status);
    printf("%d\n", status);
}

static void handle(int number)
{
    (void)number;
}

static void signal_at_entry(void)
{
    struct sigevent event = { .sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGUSR1 };
    event._sigev_un._tid = (pid_t)syscall(SYS_gettid);
    timer_t timer;
    int count = 0;
    signal(SIGUSR1, handle);
    timer_create(CLOCK_MONOTONIC, &event, &timer);
    for (int i = 0; i < 100; i++) {
        idle();
        timer_settime(timer, 0, &(struct itimerspec){ .it_value.tv_nsec = 1000 + i * 100 }, NULL);
        count = work(count);
    }
    printf("%d\n", count);
}

static void late_filter(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_shmat, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    idle();
    syscall(SYS_prctl, PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    syscall(SYS_prctl, PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){ 4, rules });
    printf("%d\n", work(1));
}

// Ignored signals keep coming until the timeout has expired.
static void socket_timeout(void)
{
    int ends[2];
    char byte;
    struct timeval timeout = { .tv_usec = 200000 };
    socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
    pid_t parent = getpid(), sender = fork();
    while (sender == 0 && kill(parent, SIGWINCH) == 0)
        usleep(10000);
    int by_recv = recv(ends[0], &byte, 1, 0) < 0 ? errno : 0;
    int by_read = read(ends[0], &byte, 1) < 0 ? errno : 0;
    kill(sender, SIGKILL);
    printf("%d %d\n", by_recv, by_read);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } plain[] = { { "undumpable-fork", undumpable_fork },
                  { "signal-at-entry", signal_at_entry },
                  { "late-filter", late_filter },
                  { "socket-timeout", socket_timeout } };
    for (size_t i = 0; i < sizeof(plain) / sizeof(*plain); i++)
        if (strcmp(argv[1], plain[i].name) == 0)
            plain[i].run();
    if (strcmp(argv[1], "reopened-library") == 0)
        reopened_library(argv[argc - 1]);
    if (strcmp(argv[1], "exit-while-cloning") == 0)
        exit_during(make_threads);
    if (strcmp(argv[1], "exit-while-forking") == 0)
        exit_during(make_children);
    if (strcmp(argv[1], "exit-while-injecting") == 0)
        exit_during(NULL);
    return 0;
}
