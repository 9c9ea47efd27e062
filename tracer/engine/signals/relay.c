#include "tracer/engine/signals/relay.h"

#include "base/alloc.h"
#include "tracer/engine/core/mode.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/process/procfs.h"

#include <unistd.h>

// A signal to the whole process group reaches both within this time.
enum { ECHO_TIME = 20 * MILLISECOND, SAME_SIGNAL_TIME = 200 * MILLISECOND };

struct relay {
    sigset_t signals;
    uint64_t received_at[NSIG], delivered_at[NSIG];
    bool was_asked_to_stop;
    int program_stop; // the signal that has stopped the program, or 0
};

struct relay *relay_create(void)
{
    static const int faults[] = { SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGSYS };
    struct relay *relay = NEW(struct relay);
    sigfillset(&relay->signals);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&relay->signals, faults[i]);
    sigprocmask(SIG_BLOCK, &relay->signals, NULL);
    signal(SIGCHLD, SIG_DFL); // if it were ignored, the kernel would not report stops
    return relay;
}

void relay_destroy(struct relay *relay)
{
    free(relay);
}

static bool is_terminal_stop(int signal)
{
    return signal == SIGTSTP || signal == SIGTTIN || signal == SIGTTOU;
}

bool signal_asks_to_end(int signal)
{
    return signal == SIGINT || signal == SIGTERM || signal == SIGHUP || signal == SIGQUIT;
}

static void stop_self(int signal)
{
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, signal);
    raise(signal);
    sigprocmask(SIG_UNBLOCK, &one, NULL);
    sigprocmask(SIG_BLOCK, &one, NULL);
}

// The terminal signals the whole group, except that a hangup reaches only the session's leader.
static bool is_for_program(const struct tracer *tracer, const siginfo_t *info)
{
    if (info->si_code > 0)
        return info->si_signo == SIGHUP && getsid(0) == getpid();
    return info->si_pid != getpid() && !map_get(&tracer->threads, (uint64_t)info->si_pid);
}

static void receive(struct tracer *tracer, const siginfo_t *info)
{
    struct relay *relay = tracer->relay;
    int signal = info->si_signo;
    if (tracer->is_attached || tracer->schedule.first_has_ended) {
        // Stopping with the process in hand would freeze it.
        if (signal_asks_to_end(signal) || (signal == SIGTSTP && tracer->is_attached))
            mode_let_go(tracer);
        return;
    }
    if (is_terminal_stop(signal) || signal == SIGCONT)
        relay->was_asked_to_stop = signal != SIGCONT;
    if (signal != SIGCHLD && is_for_program(tracer, info) && !relay->received_at[signal])
        relay->received_at[signal] = clock_now();
    if (signal != SIGCHLD)
        schedule_wake_by(tracer, 0);
}

void relay_wait(struct tracer *tracer, uint64_t timeout)
{
    struct timespec time = { (time_t)(timeout / SECOND), (long)(timeout % SECOND) };
    siginfo_t info;
    if (sigtimedwait(&tracer->relay->signals, &info, timeout == NEVER ? NULL : &time) > 0)
        receive(tracer, &info);
}

static void pass_on(struct tracer *tracer, int signal)
{
    struct relay *relay = tracer->relay;
    struct proc_status status;
    bool has_had_it =
        relay->delivered_at[signal] + SAME_SIGNAL_TIME > relay->received_at[signal] ||
        (proc_status(tracer->first_pid, &status) && status.pending & SIGNAL_BIT(signal));
    if (!has_had_it && !tracer->schedule.first_has_ended)
        kill(tracer->first_pid, signal);
    relay->received_at[signal] = relay->delivered_at[signal] = 0;
}

void relay_check(struct tracer *tracer, uint64_t now)
{
    struct relay *relay = tracer->relay;
    for (int signal = 1; signal < NSIG; signal++)
        if (relay->received_at[signal] &&
            schedule_is_due(tracer, relay->received_at[signal] + ECHO_TIME, now))
            pass_on(tracer, signal);
    if (relay->was_asked_to_stop && relay->program_stop) {
        int signal = relay->program_stop;
        relay->was_asked_to_stop = false;
        relay->program_stop = 0;
        stop_self(signal);
    }
}

void relay_note_delivery(struct thread *thread, const siginfo_t *info)
{
    struct tracer *tracer = thread->space->tracer;
    if (thread->process->pid != tracer->first_pid)
        return;
    if (info->si_code <= 0 && info->si_pid != getpid())
        tracer->relay->delivered_at[info->si_signo] = clock_now();
    if (info->si_signo == SIGCONT)
        tracer->relay->program_stop = 0;
}

void relay_note_stop(struct thread *thread, int signal)
{
    struct tracer *tracer = thread->space->tracer;
    if (thread->process->pid != tracer->first_pid || tracer->is_attached)
        return;
    tracer->relay->program_stop = signal;
    schedule_wake_by(tracer, 0);
}
