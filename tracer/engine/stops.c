#include "tracer/engine/stops.h"

#include "tracer/engine/attach/gates.h"
#include "tracer/engine/crash/tripwires.h"
#include "tracer/engine/doze.h"
#include "tracer/engine/lifecycle.h"
#include "tracer/engine/memory/footprint.h"
#include "tracer/engine/position.h"
#include "tracer/engine/relay.h"
#include "tracer/engine/restart.h"
#include "tracer/engine/resume.h"
#include "tracer/engine/rings.h"
#include "tracer/engine/signals.h"
#include "tracer/engine/syscalls.h"
#include "tracer/engine/trap_guard.h"

// Returns false if the trap is the program's own.
static bool serve_trap(struct thread *thread, const siginfo_t *info)
{
    // A trap merges with a SIGTRAP that was already pending, and is reported as that one.
    bool is_merged = info->si_code <= 0 && thread->mask & SIGNAL_BIT(SIGTRAP) && thread->is_guarded;
    bool is_step = thread->steps && (info->si_code == TRAP_TRACE || is_merged);
    if (!is_step && info->si_code != SI_KERNEL && !is_merged)
        return false;
    enum whereabouts whereabouts = position_whereabouts(thread);
    bool retries = false;
    if (is_step && whereabouts == IN_ORIGINAL_CODE) {
        thread->position =
            (struct position){ .address = registers_pc(task_registers(&thread->task)) };
        thread->has_position = true;
    } else if (whereabouts == PROBE_GAVE_UP && rings_have_backlog(thread)) {
        retries = position_retry_stub(thread);
    } else if (whereabouts == PROBE_GAVE_UP) {
        position_take_next_site(thread);
    } else if (!is_step && !tripwires_serve(thread) && !position_at_trap(thread) &&
               !gates_serve(thread)) {
        return false;
    }
    trap_guard_repair(thread, SIGTRAP);
    if (is_merged)
        trap_guard_requeue(thread, info);
    if (is_step && !thread->has_position) // halfway through a moved instruction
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
    if (signal == SIGTRAP && thread->space->rescue) // qemu leaves an earlier trap's mark standing
        registers_clear_trap_served(task_change_registers(&thread->task));
    if ((signal == SIGSEGV || signal == SIGBUS) && serve_fault(thread, &info))
        return;
    if (doze_hear_doorbell(thread, &info)) {
        thread_resume(thread);
        return;
    }
    relay_note_delivery(thread, &info);
    signal_deliver(thread, &info);
}

static void serve_interrupt(struct thread *thread, const struct stop *stop)
{
    if (thread->is_landing)
        signal_landed(thread);
    // Until it has reported that, its program counter is not what it seems.
    if (!thread->has_position && task_has_pending_fault(&thread->task)) {
        thread->task.in_group_stop = false;
        thread_resume_as_it_is(thread);
        return;
    }
    if (stop->kind == STOP_GROUP)
        relay_note_stop(thread, stop->signal);
    restart_if_woken(thread);
    signal_release_timer(thread);
    thread_resume(thread);
}

// Any other stop must come after all that the thread has recorded.
static bool is_out_of_room(struct thread *thread, const struct stop *stop)
{
    return stop->kind == STOP_SIGNAL && stop->signal == SIGTRAP && rings_can_turn(thread) &&
           position_whereabouts(thread) == PROBE_GAVE_UP;
}

void stop_serve(struct thread *thread, const struct stop *stop)
{
    bool is_new = thread->state == THREAD_NEW;
    thread->state = THREAD_STOPPED;
    thread->task.has_registers = thread->task.registers_changed = false;
    thread->task.in_group_stop = stop->kind == STOP_GROUP;
    thread->has_position = thread->waits_for_vfork = thread->lends_space = false;
    thread->is_forking = false;
    thread->in_syscall &= stop->kind == STOP_SYSCALL;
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
