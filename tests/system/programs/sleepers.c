// One thread in each kind of blocking call. A byte on stdin wakes them all, and the answer names
// those that did not end as they should. The calls that end by themselves do so again and again.
#define _GNU_SOURCE
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { NAP_MILLISECONDS = 150, MILLION = 1000000 };

static int alarm_pipe[2], sockets[2]; // closing one end wakes whoever waits on the other
static sem_t semaphore;
static pid_t child;
static atomic_bool is_morning;

static long milliseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / MILLION;
}

static bool in_read(void)
{
    char byte;
    return read(alarm_pipe[0], &byte, 1) == 0;
}

static bool in_recv_with_timeout(void)
{
    char byte;
    struct timeval hour = { .tv_sec = 3600 };
    setsockopt(sockets[0], SOL_SOCKET, SO_RCVTIMEO, &hour, sizeof(hour));
    return recv(sockets[0], &byte, 1, 0) == 0;
}

static bool in_poll(void)
{
    return poll(&(struct pollfd){ .fd = alarm_pipe[0], .events = POLLIN }, 1, 3600 * 1000) == 1;
}

static bool in_epoll_wait(void)
{
    struct epoll_event event = { .events = EPOLLIN };
    int epoll = epoll_create1(0);
    epoll_ctl(epoll, EPOLL_CTL_ADD, alarm_pipe[0], &event);
    return epoll_wait(epoll, &event, 1, -1) == 1;
}

static void on_signal(int number)
{
}

static bool in_sigsuspend(void)
{
    sigset_t mask;
    sigfillset(&mask);
    sigdelset(&mask, SIGUSR1);
    bool was_woken = sigsuspend(&mask) == -1 && errno == EINTR;
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    return was_woken && sigismember(&mask, SIGUSR1) && !sigismember(&mask, SIGTERM) &&
           !sigismember(&mask, SIGTRAP);
}

static bool in_sigwaitinfo(void)
{
    sigset_t wanted;
    sigemptyset(&wanted);
    sigaddset(&wanted, SIGUSR2);
    return sigwaitinfo(&wanted, NULL) == SIGUSR2;
}

static bool in_sem_wait(void)
{
    return sem_wait(&semaphore) == 0;
}

static bool in_waitpid(void)
{
    int status;
    return waitpid(child, &status, 0) == child && status == 0;
}

static bool in_nanosleep(void)
{
    while (!is_morning) {
        long start = milliseconds_now();
        struct timespec nap = { .tv_nsec = (long)NAP_MILLISECONDS * MILLION };
        if (nanosleep(&nap, NULL) != 0 || milliseconds_now() - start < NAP_MILLISECONDS)
            return false;
    }
    return true;
}

static bool in_timed_epoll_wait(void)
{
    struct epoll_event event;
    int epoll = epoll_create1(0);
    while (!is_morning) {
        long start = milliseconds_now();
        if (epoll_wait(epoll, &event, 1, NAP_MILLISECONDS) != 0 ||
            milliseconds_now() - start < NAP_MILLISECONDS)
            return false;
    }
    return true;
}

static struct sleeper {
    const char *name;
    bool (*sleep)(void);
    pthread_t thread;
    bool slept_well;
} sleepers[] = {
    { "read", in_read },
    { "recv", in_recv_with_timeout },
    { "poll", in_poll },
    { "epoll_wait", in_epoll_wait },
    { "sigsuspend", in_sigsuspend },
    { "sigwaitinfo", in_sigwaitinfo },
    { "sem_wait", in_sem_wait },
    { "waitpid", in_waitpid },
    { "nanosleep", in_nanosleep },
    { "timed-epoll_wait", in_timed_epoll_wait },
    { 0 },
};

static void *sleep_through(void *argument)
{
    struct sleeper *sleeper = argument;
    sleeper->slept_well = sleeper->sleep() && is_morning;
    return NULL;
}

static void prepare(void)
{
    sigset_t wakers;
    sigemptyset(&wakers);
    sigaddset(&wakers, SIGUSR1);
    sigaddset(&wakers, SIGUSR2);
    sigprocmask(SIG_BLOCK, &wakers, NULL);
    signal(SIGUSR1, on_signal);
    sem_init(&semaphore, 0, 0);
    pipe(alarm_pipe);
    child = fork();
    if (child == 0) {
        close(alarm_pipe[1]);
        _exit(!in_read());
    }
    socketpair(AF_UNIX, SOCK_STREAM, 0, sockets);
}

static void wake_all(void)
{
    is_morning = true;
    close(alarm_pipe[1]);
    close(sockets[1]);
    sem_post(&semaphore);
    kill(getpid(), SIGUSR1);
    kill(getpid(), SIGUSR2);
}

int main(void)
{
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY); // ctrace is not its ancestor, as Yama may demand
    prepare();
    for (struct sleeper *each = sleepers; each->name; each++)
        pthread_create(&each->thread, NULL, sleep_through, each);
    dprintf(STDOUT_FILENO, "ready\n");
    getchar();
    wake_all();
    printf("disturbed:");
    for (struct sleeper *each = sleepers; each->name; each++) {
        pthread_join(each->thread, NULL);
        if (!each->slept_well)
            printf(" %s", each->name);
    }
    printf("\n");
    return 0;
}
