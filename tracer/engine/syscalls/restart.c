#include "tracer/engine/syscalls/restart.h"

#include "base/guard.h"
#include "tracer/cpu/syscalls.h"
#include "tracer/engine/access/injection.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/plan/core/warning.h"
#include "tracer/plan/module.h"
#include "tracer/process/procfs.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/syscall.h>

enum timeout_form {
    NOT_RESTARTED,
    NO_TIMEOUT,
    SOCKET,
    ANY_DESCRIPTOR,
    MILLISECONDS,
    TIMESPEC,
    RING
};

struct waiting_call {
    enum timeout_form form;
    int argument; // the timeout, or for a socket the option that holds it
    long timeout_result;
};

// Only calls that have had no effect when they fail can be made again.
static struct waiting_call waiting_call(long number)
{
    switch (legacy_syscall_of(number) == LEGACY_EPOLL_WAIT ? SYS_epoll_pwait : number) {
    case SYS_epoll_pwait:
        return (struct waiting_call){ MILLISECONDS, 3, 0 };
    case SYS_epoll_pwait2:
        return (struct waiting_call){ TIMESPEC, 3, 0 };
    case SYS_io_getevents:
    case SYS_io_pgetevents:
        return (struct waiting_call){ TIMESPEC, 4, 0 };
    case SYS_rt_sigtimedwait:
        return (struct waiting_call){ TIMESPEC, 2, -EAGAIN };
    case SYS_semtimedop:
        return (struct waiting_call){ TIMESPEC, 3, -EAGAIN };
    case SYS_io_uring_enter:
        return (struct waiting_call){ RING, 4, -ETIME };
    case SYS_semop:
        return (struct waiting_call){ .form = NO_TIMEOUT };
    // The rest fail so only on a socket with a timeout.
    case SYS_accept:
    case SYS_accept4:
    case SYS_recvfrom:
    case SYS_recvmsg:
    case SYS_recvmmsg:
        return (struct waiting_call){ SOCKET, SO_RCVTIMEO, -EAGAIN };
    case SYS_connect:
        return (struct waiting_call){ SOCKET, SO_SNDTIMEO, -EINPROGRESS };
    case SYS_sendto:
    case SYS_sendmsg:
    case SYS_sendmmsg:
        return (struct waiting_call){ SOCKET, SO_SNDTIMEO, -EAGAIN };
    case SYS_read:
    case SYS_readv:
    case SYS_preadv2:
        return (struct waiting_call){ ANY_DESCRIPTOR, SO_RCVTIMEO, -EAGAIN };
    case SYS_write:
    case SYS_writev:
    case SYS_pwritev2:
    case SYS_sendfile:
    case SYS_splice:
        return (struct waiting_call){ ANY_DESCRIPTOR, SO_SNDTIMEO, -EAGAIN };
    default:
        return (struct waiting_call){ .form = NOT_RESTARTED };
    }
}

struct socket_option {
    int fd, name;
};

// The option that holds the timeout. sendfile and splice may have the socket at either end.
static struct socket_option timeout_option(const struct thread *thread, struct waiting_call call)
{
    const uint64_t *arguments = thread->syscall.arguments;
    bool is_splice = thread->syscall.number == SYS_splice;
    int source = (int)arguments[is_splice ? 0 : 1];
    if ((is_splice || thread->syscall.number == SYS_sendfile) &&
        proc_is_socket(thread->task.tid, source))
        return (struct socket_option){ source, SO_RCVTIMEO };
    return (struct socket_option){ (int)arguments[is_splice ? 2 : 0], call.argument };
}

// Returns false if it is a socket, and ctrace cannot ask it.
static bool read_timeout(const struct thread *thread, struct socket_option option, uint64_t *time)
{
    return proc_socket_timeout(thread->process->pid, option.fd, option.name, time) ||
           !proc_is_socket(thread->task.tid, option.fd);
}

// The address of the relative timeout of io_uring_enter(), or 0. It is the third word of a struct.
static uint64_t ring_timeout(const struct thread *thread, uint64_t argument)
{
    enum { HAS_STRUCT = 1 << 3, IS_ABSOLUTE = 1 << 5, IS_REGISTERED = 1 << 6 };
    uint64_t words[3];
    bool has_one =
        (thread->syscall.arguments[3] & (HAS_STRUCT | IS_ABSOLUTE | IS_REGISTERED)) == HAS_STRUCT;
    return has_one && memory_read(&thread->space->memory, argument, words, sizeof(words)) ? words[2]
                                                                                          : 0;
}

static uint64_t expiry_of(const struct thread *thread, struct waiting_call call)
{
    enum { LONGEST_SECONDS = 1 << 30 };
    if (call.form == SOCKET || call.form == ANY_DESCRIPTOR) {
        uint64_t time = thread->restart.socket_timeout;
        if (!time && !read_timeout(thread, timeout_option(thread, call), &time))
            plan_warn(thread->space->tracer->plan,
                      "a wait on a socket was interrupted and its timeout starts anew, as "
                      "pidfd_getfd is missing or forbidden here");
        return time ? thread->syscall.began + time : NEVER;
    }
    uint64_t argument = thread->syscall.arguments[call.argument];
    struct timespec timeout;
    if (call.form == MILLISECONDS && (int)argument >= 0)
        return thread->syscall.began + (uint64_t)(int)argument * MILLISECOND;
    if (call.form == RING)
        argument = ring_timeout(thread, argument);
    if ((call.form == TIMESPEC || call.form == RING) &&
        memory_read(&thread->space->memory, argument, &timeout, sizeof(timeout)) &&
        timeout.tv_sec < LONGEST_SECONDS)
        return thread->syscall.began + (uint64_t)timeout.tv_sec * SECOND +
               (uint64_t)timeout.tv_nsec;
    return NEVER;
}

static bool was_woken(struct thread *thread)
{
    const struct registers *registers = task_registers(&thread->task);
    return registers_syscall_result(registers) == -EINTR &&
           waiting_call(registers_syscall(registers)).form != NOT_RESTARTED;
}

// For where pidfd_getfd is missing, or fails as the main thread has ended. Only at the end of a
// call, where no signal is lost by it.
static void ask_for_socket_timeout(struct thread *thread)
{
    struct waiting_call call = waiting_call(thread->syscall.number);
    if ((call.form != SOCKET && call.form != ANY_DESCRIPTOR) || thread->restart.is_active ||
        thread->space->injection.is_filtered || thread->space->tracer->options.despite_seccomp)
        return;
    struct socket_option option = timeout_option(thread, call);
    uint64_t time;
    if (read_timeout(thread, option, &time))
        return;
    struct {
        struct timeval timeout;
        socklen_t size;
    } answer = { .size = sizeof(answer.timeout) };
    struct injected_call question = {
        SYS_getsockopt,
        .arguments = { (uint64_t)option.fd, SOL_SOCKET, (uint64_t)option.name, 0,
                       sizeof(answer.timeout) },
        .data = &answer,
        .data_size = sizeof(answer),
        .data_argument = 3,
        .offset_argument = 4,
    };
    if (thread_inject(thread, &question) == 0)
        thread->restart.socket_timeout = (uint64_t)answer.timeout.tv_sec * SECOND +
                                         (uint64_t)answer.timeout.tv_usec * MICROSECOND;
}

// A local connection is not left in progress when the time is up.
static bool connects_locally(const struct thread *thread)
{
    sa_family_t family;
    return thread->syscall.number == SYS_connect &&
           memory_read(&thread->space->memory, thread->syscall.arguments[1], &family,
                       sizeof(family)) &&
           family == AF_UNIX;
}

static uint64_t time_left(const struct thread *thread)
{
    uint64_t now = clock_now();
    return thread->restart.expires > now ? thread->restart.expires - now : 0;
}

// The kernel preserves the registers of a call's arguments, and code may count on that. Only the
// wrappers of the C library are known not to use them again.
static bool may_change_arguments(struct thread *thread)
{
    const struct module *module = modules_at(thread->space, thread->syscall.pc);
    return module && !module->plan->binary->is_program &&
           binary_may_hold_libc(module->plan->binary);
}

// Makes the call that is about to be restarted end on time without ctrace. Returns false if it
// cannot.
static bool shorten_argument(struct thread *thread)
{
    // This is below what an injected call uses, and a signal handler would end the call anyway.
    enum { DEPTH = 1024 };
    struct waiting_call call = waiting_call(thread->syscall.number);
    uint64_t left = time_left(thread), argument = (left + MILLISECOND - 1) / MILLISECOND;
    struct timespec time = { (time_t)(left / SECOND), (long)(left % SECOND) };
    if ((call.form != MILLISECONDS && call.form != TIMESPEC) || !may_change_arguments(thread))
        return false;
    if (call.form == TIMESPEC)
        argument = thread->syscall.sp - DEPTH;
    if (call.form == TIMESPEC &&
        !memory_write(&thread->space->memory, argument, &time, sizeof(time)))
        return false;
    registers_set_syscall_argument(task_change_registers(&thread->task), call.argument, argument);
    return true;
}

static void restart(struct thread *thread)
{
    struct waiting_call call = waiting_call(thread->syscall.number);
    if (connects_locally(thread))
        call.timeout_result = -EAGAIN;
    if (!thread->restart.is_active) {
        thread->restart.began = thread->syscall.began;
        thread->restart.expires = expiry_of(thread, call);
    }
    thread->restart.is_active =
        !schedule_is_due(thread->space->tracer, thread->restart.expires, clock_now());
    registers_set_syscall_result(task_change_registers(&thread->task), thread->restart.is_active
                                                                           ? RESTART_UNLESS_HANDLED
                                                                           : call.timeout_result);
    if (thread->restart.is_active && thread->restart.expires != NEVER &&
        thread->space->tracer->is_attached)
        shorten_argument(thread); // in case ctrace is killed
}

void restart_at_syscall_entry(struct thread *thread, const struct syscall *next)
{
    const struct syscall *last = &thread->syscall;
    thread->restart.is_active &=
        next->number == last->number && next->pc == last->pc && next->sp == last->sp;
    thread->restart.socket_timeout = 0;
}

void restart_at_syscall_exit(struct thread *thread)
{
    // A driver may fail with EINTR for its own reasons, so such a call is restarted only if ctrace
    // has interrupted it. If a signal has, the stop for that follows.
    bool is_doubtful =
        waiting_call(thread->syscall.number).form == ANY_DESCRIPTOR && !thread->run.was_interrupted;
    if (!was_woken(thread)) {
        thread->restart.is_active = false;
        return;
    }
    ask_for_socket_timeout(thread);
    if (is_doubtful)
        return;
    restart(thread);
    if (thread->restart
            .is_active) // the kernel restarts a call only on its way through signal handling
        task_interrupt(&thread->task);
}

void restart_if_woken(struct thread *thread)
{
    if (!was_woken(thread))
        return;
    struct syscall call = syscall_now(task_registers(&thread->task));
    if (!thread->run.saw_syscall) {
        call.began = sleep_began(thread->task.tid, &thread->restart.sleep);
        thread_set_syscall(thread, &call);
        thread->restart.socket_timeout = 0;
        thread->restart.is_active = false;
    }
    restart(thread);
}

// A call reads its socket's timeout only as it begins, so the short one has to stand just until
// then. Returns false if this is no call on a socket that ctrace can reach.
static bool shorten_socket_timeout(struct thread *thread, struct shortened_timeout *ret)
{
    struct waiting_call call = waiting_call(thread->syscall.number);
    if (call.form != SOCKET && call.form != ANY_DESCRIPTOR)
        return false;
    struct socket_option option = timeout_option(thread, call);
    AUTO_CLOSE int socket = proc_copy_descriptor(thread->process->pid, option.fd);
    uint64_t left = time_left(thread) / MICROSECOND + 1, per_second = SECOND / MICROSECOND;
    struct timeval own, shorter = { (time_t)(left / per_second), (long)(left % per_second) };
    struct pollfd ready = { socket, option.name == SO_RCVTIMEO ? POLLIN : POLLOUT, 0 };
    if (getsockopt(socket, SOL_SOCKET, option.name, &own, &(socklen_t){ sizeof(own) }) < 0)
        return false;
    // A call that ends at once would leave the short timeout to the next.
    bool will_wait = poll(&ready, 1, 0) == 0 &&
                     setsockopt(socket, SOL_SOCKET, option.name, &shorter, sizeof(shorter)) == 0;
    if (will_wait)
        *ret = (struct shortened_timeout){ take_fd(&socket), option.name, thread->task.tid, own };
    return true;
}

bool restart_before_release(struct thread *thread, struct shortened_timeout *ret)
{
    static const uint64_t unnoticed = 20 * MILLISECOND, longest_stay = 5ULL * SECOND;
    bool would_be_late =
        thread->restart.is_active && thread->restart.expires != NEVER &&
        !thread->task.in_group_stop &&
        registers_syscall_result(task_registers(&thread->task)) == RESTART_UNLESS_HANDLED &&
        !shorten_argument(thread) && clock_now() - thread->restart.began > unnoticed;
    *ret = (struct shortened_timeout){ .socket = -1 };
    return !would_be_late || shorten_socket_timeout(thread, ret) ||
           time_left(thread) > longest_stay;
}

void restart_after_release(const struct shortened_timeout *timeout)
{
    enum { MOST_POLLS = 500, POLL_MICROSECONDS = 100 };
    if (timeout->socket < 0)
        return;
    // Once the thread sleeps again, its call has read the short timeout.
    struct proc_status status;
    for (int i = 0; i < MOST_POLLS && proc_status(timeout->tid, &status) && status.state == 'R';
         i++)
        usleep(POLL_MICROSECONDS);
    setsockopt(timeout->socket, SOL_SOCKET, timeout->option, &timeout->own, sizeof(timeout->own));
    close(timeout->socket);
}

void restart_check_timeout(struct thread *thread, uint64_t now)
{
    if (thread->restart.is_active && !thread->task.in_group_stop)
        thread_interrupt_if_due(thread, thread->restart.expires, now);
}

void restart_cancel(struct thread *thread)
{
    thread->restart.is_active = false;
}

void restart_note_sleep(struct thread *thread)
{
    thread->restart.sleep = sleep_mark_take(thread->task.tid);
}
