// Waits in the way that its argument names, and says how the wait ended, and after how many
// seconds.
#define _GNU_SOURCE
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <time.h>

enum { SECONDS = 4 };

static int in_own_call(void)
{
    struct epoll_event event;
    long result = SYS_epoll_wait, epoll = epoll_create1(0);
    register long timeout __asm__("r10") = SECONDS * 1000L;
    __asm__ volatile("syscall"
                     : "+a"(result), "+r"(timeout)
                     : "D"(epoll), "S"(&event), "d"(1)
                     : "rcx", "r11", "memory");
    return result == 0 && timeout == SECONDS * 1000L;
}

static int on_socket(void)
{
    int ends[2];
    struct timeval timeout = { SECONDS };
    socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
    int has_expired = recv(ends[0], &timeout, 1, 0) < 0 && errno == EAGAIN;
    getsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &timeout, &(socklen_t){ sizeof(timeout) });
    return has_expired && timeout.tv_sec == SECONDS;
}

static int wait_in(const char *way)
{
    struct epoll_event event;
    sigset_t none;
    sigemptyset(&none);
    if (strcmp(way, "epoll_wait") == 0)
        return epoll_wait(epoll_create1(0), &event, 1, SECONDS * 1000) == 0;
    if (strcmp(way, "sigtimedwait") == 0)
        return sigtimedwait(&none, NULL, &(struct timespec){ SECONDS }) < 0 && errno == EAGAIN;
    return strcmp(way, "socket") == 0 ? on_socket() : in_own_call();
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int argc, char **argv)
{
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
    puts("ready");
    fflush(stdout);
    double began = now();
    const char *ending = argc > 1 && wait_in(argv[1]) ? "expired" : "disturbed";
    printf("%s %f\n", ending, now() - began);
}
