#include "tracer/engine/signals.h"

#include "base/alloc.h"
#include "tracer/engine/position.h"
#include "tracer/engine/restart.h"
#include "tracer/engine/resume.h"
#include "tracer/engine/snapshots.h"
#include "tracer/engine/stdout_watch.h"
#include "tracer/engine/trap_guard.h"

#include <ucontext.h>

enum {
    MOST_INTERRUPTIONS = 256,
    SHORTEST_HOLD = 500 * MICROSECOND,
    LONGEST_HOLD = 5 * MILLISECOND
};

static bool is_from_timer(const siginfo_t *info)
{
    int signal = info->si_signo;
    return info->si_code == SI_TIMER ||
           (info->si_code == SI_KERNEL &&
            (signal == SIGALRM || signal == SIGVTALRM || signal == SIGPROF));
}

// Some faults name the instruction that caused them.
static void translate_address(struct thread *thread, uint64_t moved_pc)
{
    siginfo_t *info = &thread->delivered;
    int signal = info->si_signo;
    if (info->si_code > 0 && (signal == SIGILL || signal == SIGFPE || signal == SIGTRAP) &&
        (uint64_t)info->si_addr == moved_pc && moved_pc != thread->position.address) {
        info->si_addr = (void *)thread->position.address;
        task_set_signal_info(&thread->task, info);
    }
}

void signal_deliver(struct thread *thread, const siginfo_t *info)
{
    struct space *space = thread->space;
    thread->delivered = *info;
    thread->delivery_number = ++space->tracer->delivery_count;
    restart_if_woken(thread);
    signal_release_timer(thread);
    if (trap_guard_ignores(thread, info)) {
        thread_resume(thread);
        return;
    }
    bool is_admitted = info->si_signo != SIGTRAP || info->si_code > 0 ||
                       trap_guard_admits_trap(thread, &thread->delivered);
    // Only the next stop tells for sure whether a handler runs.
    thread->is_landing = is_admitted && (space_is_guarded(space) || thread->is_guarded);
    if (thread->is_landing) {
        uint64_t pc = registers_pc(task_registers(&thread->task));
        position_find(thread);
        translate_address(thread, pc);
        thread->landing = (struct interruption){
            .frame = registers_sp(task_registers(&thread->task)),
            .position = thread->position,
            .blocked_trap = thread->blocks_trap,
            .signal = info->si_signo,
            .is_from_timer = is_from_timer(info),
            .had_own_mask = trap_guard_has_own_mask(thread),
            .began = clock_now(),
        };
        thread->has_position = false;
    }
    if (thread->is_landing || !is_admitted || space->pause)
        task_interrupt(&thread->task);
    thread_resume_with_signal(thread, info->si_signo);
}

// Handlers that switch context return in any order, and those that jump out never do.
static struct interruption take_interruption(struct thread *thread, uint64_t frame)
{
    for (size_t i = thread->interruptions.count; i-- > 0;) {
        struct interruption *items = thread->interruptions.items, found = items[i];
        if (found.frame == frame) {
            memmove(items + i, items + i + 1, (--thread->interruptions.count - i) * sizeof(found));
            return found;
        }
    }
    return (struct interruption){ 0 };
}

// Where ctrace may be killed, the frame must not lead back to a blocked SIGTRAP.
static void show_blocked_trap(const struct thread *thread, struct interruption *interruption)
{
    const struct space *space = thread->space;
    uint64_t address = interruption->frame + sizeof(uint64_t) + offsetof(ucontext_t, uc_sigmask),
             mask;
    if (!interruption->blocked_trap || space->rescue ||
        !memory_read(&space->memory, address, &mask, sizeof(mask)))
        return;
    mask |= SIGNAL_BIT(SIGTRAP);
    interruption->blocked_trap = !memory_write(&space->memory, address, &mask, sizeof(mask));
}

void signal_landed(struct thread *thread)
{
    const struct registers *registers = task_registers(&thread->task);
    struct interruption interruption = thread->landing;
    thread->is_landing = false;
    thread->delivered.si_signo = 0; // it was not fatal
    if (registers_pc(registers) == interruption.position.address &&
        registers_sp(registers) == interruption.frame) {
        thread->position = interruption.position;
        thread->has_position = true;
        return;
    }
    interruption.frame = registers_sp(registers);
    show_blocked_trap(thread, &interruption);
    take_interruption(thread, interruption.frame);
    if (thread->interruptions.count == MOST_INTERRUPTIONS)
        take_interruption(thread, thread->interruptions.items[0].frame);
    vector_push(&thread->interruptions, interruption);
    thread->restarts = false;
    trap_guard_handler_begins(thread, &interruption);
    stdout_watch_handler_begins(thread, interruption.frame);
    snapshot_tell_unseen(thread, UNSEEN_ELSEWHERE);
    observer_to_tell(thread)->handler_begins(thread->process->client, thread->number,
                                             interruption.frame);
}

static uint64_t end_of_hold(const struct thread *thread)
{
    return thread->returned_at + thread->hold_time;
}

// Holds the timer if the program has lately had less time than its handler.
static void share_time(struct thread *thread, const struct interruption *interruption)
{
    struct tracer *tracer = thread->space->tracer;
    uint64_t now = clock_now(), handler_time = now - interruption->began;
    uint64_t own_time = interruption->began - thread->returned_at;
    uint64_t bit = SIGNAL_BIT(interruption->signal);
    thread->returned_at = now;
    // If ctrace were killed during the hold, an attached process would keep the signal blocked.
    if (tracer->is_attached || !thread->is_guarded || thread->mask & bit ||
        own_time > MAX(handler_time, thread->hold_time + SHORTEST_HOLD / 2))
        return;
    thread->held_signal = interruption->signal;
    thread->hold_time = MIN(MAX(2 * handler_time, SHORTEST_HOLD), LONGEST_HOLD);
    thread->mask |= bit;
    task_set_signal_mask(&thread->task, thread->mask);
    tracer_wake_by(tracer, end_of_hold(thread));
}

void signal_returned(struct thread *thread)
{
    uint64_t frame =
        thread->syscall.sp - sizeof(uint64_t); // the handler has popped its return address
    uint64_t pc = registers_pc(task_registers(&thread->task));
    struct interruption interruption = take_interruption(thread, frame);
    thread->position = interruption.position.address == pc
                           ? interruption.position
                           : (struct position){ pc, .is_at_door = true };
    thread->has_position = true;
    trap_guard_mask_changed(thread, interruption.blocked_trap);
    if (interruption.is_from_timer)
        share_time(thread, &interruption);
    stdout_watch_handler_ends(thread, frame);
    snapshot_tell_unseen(thread, UNSEEN_ELSEWHERE);
    observer_to_tell(thread)->handler_ends(thread->process->client, thread->number, frame);
}

void signal_release_timer(struct thread *thread)
{
    if (!thread->held_signal)
        return;
    thread->mask = task_signal_mask(&thread->task) & ~SIGNAL_BIT(thread->held_signal);
    task_set_signal_mask(&thread->task, thread->mask);
    thread->held_signal = 0;
}

void signal_release_timer_if_due(struct thread *thread)
{
    if (thread->held_signal &&
        (!space_is_patched(thread->space) || clock_now() >= end_of_hold(thread)))
        signal_release_timer(thread);
}

void signal_check_held_timer(struct thread *thread, uint64_t now)
{
    if (thread->held_signal)
        thread_interrupt_if_due(thread, end_of_hold(thread), now);
}
