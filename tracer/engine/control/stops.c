#include "tracer/engine/control/stops.h"

#include "tracer/engine/attach/intercepts.h"
#include "tracer/engine/capture/position.h"
#include "tracer/engine/capture/rings.h"
#include "tracer/engine/control/lifecycle.h"
#include "tracer/engine/control/resume.h"
#include "tracer/engine/core/run_state.h"
#include "tracer/engine/crash/throw_traps.h"
#include "tracer/engine/signals/delivery.h"
#include "tracer/engine/signals/held_timer.h"
#include "tracer/engine/signals/relay.h"
#include "tracer/engine/signals/trap_guard.h"
#include "tracer/engine/syscalls/footprint.h"
#include "tracer/engine/syscalls/idle.h"
#include "tracer/engine/syscalls/restart.h"
#include "tracer/engine/syscalls/syscalls.h"

// Returns false if the trap is the program's own.
static bool serve_trap(struct thread *thread, const siginfo_t *info)
{
    // A trap merges with a SIGTRAP that was already pending, and is reported as that one.
    bool is_merged =
        info->si_code <= 0 && thread->guard.mask & SIGNAL_BIT(SIGTRAP) && thread->guard.is_on;
    bool is_step = thread->location.steps && (info->si_code == TRAP_TRACE || is_merged);
    if (!is_step && info->si_code != SI_KERNEL && !is_merged)
        return false;
    enum whereabouts whereabouts = position_whereabouts(thread);
    bool retries = false;
    if (is_step && whereabouts == IN_ORIGINAL_CODE) {
        position_set(thread, (struct code_position){
                                 .address = registers_pc(task_registers(&thread->task)) });
    } else if (whereabouts == PROBE_GAVE_UP && rings_have_backlog(thread)) {
        retries = position_retry_stub(thread);
    } else if (whereabouts == PROBE_GAVE_UP) {
        position_take_next_site(thread);
    } else if (!is_step && !throw_traps_serve(thread) && !position_at_trap(thread) &&
               !intercepts_serve(thread)) {
        return false;
    }
    trap_guard_repair(thread, SIGTRAP);
    if (is_merged)
        trap_guard_requeue(thread, info);
    if (is_step && !thread->location.is_known) // halfway through a moved instruction
        thread_resume_as_it_is(thread);
    else if (retries && !thread->space->pause)
        thread_resume_with_room(thread);
    else
        thread_resume(thread);
    return true;
}

// The probe has read memory that was unmapped just then, or past the end of a mapped file. Or
// ctrace's memory has left the stack no room.
static bool serve_fault(struct thread *thread, const siginfo_t *info)
{
    if (info->si_code > 0 && position_whereabouts(thread) == IN_PROBE)
        position_take_next_site(thread);
    else if (info->si_signo != SIGSEGV || !footprint_at_fault(thread, info))
        return false;
    trap_guard_repair(thread, info->si_signo);
    thread_resume(thread);
    return true;
}

static void serve_signal(struct thread *thread, int signal)
{
    siginfo_t info = task_signal_info(&thread->task);
    info.si_signo = signal;
    if (signal == SIGTRAP && serve_trap(thread, &info))
        return;
    if (signal == SIGTRAP &&
        thread->space->rescue.address) // qemu leaves an earlier trap's mark standing
        registers_clear_trap_served(task_change_registers(&thread->task));
    if ((signal == SIGSEGV || signal == SIGBUS) && serve_fault(thread, &info))
        return;
    if (idle_take_signal(thread, &info)) {
        thread_resume(thread);
        return;
    }
    relay_note_delivery(thread, &info);
    restart_if_woken(thread);
    if (delivery_begin(thread, &info))
        thread_resume_with_signal(thread, signal);
    else
        thread_resume(thread);
}

static void serve_interrupt(struct thread *thread, const struct stop *stop)
{
    if (thread->delivery.is_unconfirmed && delivery_confirm(thread))
        restart_cancel(thread);
    // The program counter of a thread with a pending trap or fault may lie inside an instruction,
    // so it has to report that signal first.
    if (!thread->location.is_known && task_has_pending_fault(&thread->task)) {
        thread->task.in_group_stop = false;
        thread_resume_as_it_is(thread);
        return;
    }
    if (stop->kind == STOP_GROUP)
        relay_note_stop(thread, stop->signal);
    restart_if_woken(thread);
    held_timer_release(thread);
    thread_resume(thread);
}

// Only for this stop can draining wait. Any other must be emitted after all that the thread has
// recorded.
static bool is_out_of_room(struct thread *thread, const struct stop *stop)
{
    return stop->kind == STOP_SIGNAL && stop->signal == SIGTRAP && rings_can_turn(thread) &&
           position_whereabouts(thread) == PROBE_GAVE_UP;
}

void stop_serve(struct thread *thread, const struct stop *stop)
{
    bool is_new = thread->run.state == THREAD_NEW;
    thread_note_stop(thread, stop->kind);
    position_forget(thread);
    if (!is_out_of_room(thread, stop))
        rings_drain(thread->space);
    if (is_new && stop->kind < STOP_EXEC)
        lifecycle_first_stop(thread);
    switch (stop->kind) {
    case STOP_SIGNAL:
        serve_signal(thread, stop->signal);
        break;
    case STOP_SYSCALL:
        syscall_serve(thread);
        thread_resume(thread);
        break;
    case STOP_INTERRUPT:
    case STOP_GROUP:
        serve_interrupt(thread, stop);
        break;
    case STOP_CLONE:
        lifecycle_clone(thread);
        break;
    case STOP_EXEC:
        lifecycle_exec(thread);
        break;
    case STOP_EXITING:
        lifecycle_exiting(thread);
        break;
    case STOP_GONE:
        lifecycle_gone(thread, stop->status);
        break;
    }
}
