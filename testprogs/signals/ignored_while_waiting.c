// Ignored signals neither interrupt a wait, nor make it start over and never time out.
#include "../check.h"

#include <sys/epoll.h>
#include <time.h>

enum { TIMEOUT_MILLISECONDS = 50 };

static long milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void pester(void)
{
    struct sigevent event = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGWINCH };
    struct timespec period = { .tv_nsec = 5000000 };
    timer_t timer;
    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    timer_settime(timer, 0, &(struct itimerspec){ period, period }, NULL);
}

int main(void)
{
    struct epoll_event event;
    sigset_t none;
    sigemptyset(&none);
    pester();
    long began = milliseconds();
    int ready = epoll_wait(epoll_create1(0), &event, 1, TIMEOUT_MILLISECONDS);
    CHECK(ready == 0 && milliseconds() - began >= TIMEOUT_MILLISECONDS); //> ready = 0
    struct timespec timeout = { .tv_nsec = TIMEOUT_MILLISECONDS * 1000000 };
    CHECK(sigtimedwait(&none, NULL, &timeout) == -1 && errno == EAGAIN);
    CHECK(nanosleep(&timeout, NULL) == 0);
    return 0;
}
