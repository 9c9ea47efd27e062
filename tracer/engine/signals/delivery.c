#include "tracer/engine/signals/delivery.h"

#include "tracer/cpu/signal_frame.h"
#include "tracer/engine/capture/position.h"
#include "tracer/engine/capture/snapshots.h"
#include "tracer/engine/capture/stdout_watch.h"
#include "tracer/engine/core/schedule.h"
#include "tracer/engine/signals/held_timer.h"
#include "tracer/engine/signals/trap_guard.h"

enum { MOST_INTERRUPTIONS = 256 };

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
    siginfo_t *info = &thread->delivery.info;
    int signal = info->si_signo;
    if (info->si_code > 0 && (signal == SIGILL || signal == SIGFPE || signal == SIGTRAP) &&
        (uint64_t)info->si_addr == moved_pc && moved_pc != thread->location.position.address) {
        info->si_addr = (void *)thread->location.position.address;
        task_set_signal_info(&thread->task, info);
    }
}

bool delivery_begin(struct thread *thread, const siginfo_t *info)
{
    struct space *space = thread->space;
    thread->delivery.info = *info;
    thread->delivery.number = ++space->tracer->delivery_count;
    held_timer_release(thread);
    if (trap_guard_ignores(thread, info))
        return false;
    bool is_admitted = info->si_signo != SIGTRAP || info->si_code > 0 ||
                       trap_guard_admits_trap(thread, &thread->delivery.info);
    // Only the next stop shows for sure whether a handler runs.
    thread->delivery.is_unconfirmed =
        is_admitted && (space_is_guarded(space) || thread->guard.is_on);
    if (thread->delivery.is_unconfirmed) {
        uint64_t pc = registers_pc(task_registers(&thread->task));
        position_find(thread);
        translate_address(thread, pc);
        thread->delivery.pending = (struct interruption){
            .frame = registers_sp(task_registers(&thread->task)),
            .position = thread->location.position,
            .blocked_trap = thread->guard.blocks_trap,
            .signal = info->si_signo,
            .is_from_timer = is_from_timer(info),
            .had_own_mask = trap_guard_has_own_mask(thread),
            .began = clock_now(),
        };
        position_forget(thread);
    }
    if (thread->delivery.is_unconfirmed || !is_admitted || space->pause)
        task_interrupt(&thread->task);
    return true;
}

// Handlers that switch context return in any order, and those that jump out never do.
static struct interruption take_interruption(struct thread *thread, uint64_t frame)
{
    for (size_t i = thread->delivery.interruptions.count; i-- > 0;) {
        struct interruption *items = thread->delivery.interruptions.items, found = items[i];
        if (found.frame == frame) {
            memmove(items + i, items + i + 1,
                    (--thread->delivery.interruptions.count - i) * sizeof(found));
            return found;
        }
    }
    return (struct interruption){ 0 };
}

// Where ctrace may be killed, the frame must not lead back to a blocked SIGTRAP.
static void show_blocked_trap(const struct thread *thread, struct interruption *interruption)
{
    const struct space *space = thread->space;
    uint64_t address = signal_frame_mask_address(interruption->frame), mask;
    if (!interruption->blocked_trap || space->rescue.address ||
        !memory_read(&space->memory, address, &mask, sizeof(mask)))
        return;
    mask |= SIGNAL_BIT(SIGTRAP);
    interruption->blocked_trap = !memory_write(&space->memory, address, &mask, sizeof(mask));
}

bool delivery_confirm(struct thread *thread)
{
    const struct registers *registers = task_registers(&thread->task);
    struct interruption interruption = thread->delivery.pending;
    thread->delivery.is_unconfirmed = false;
    thread->delivery.info.si_signo = 0; // it was not fatal
    if (registers_pc(registers) == interruption.position.address &&
        registers_sp(registers) == interruption.frame) {
        position_set(thread, interruption.position);
        return false;
    }
    interruption.frame = registers_sp(registers);
    show_blocked_trap(thread, &interruption);
    take_interruption(thread, interruption.frame);
    if (thread->delivery.interruptions.count == MOST_INTERRUPTIONS)
        take_interruption(thread, thread->delivery.interruptions.items[0].frame);
    vector_push(&thread->delivery.interruptions, interruption);
    trap_guard_handler_begins(thread, &interruption);
    stdout_watch_handler_begins(thread, interruption.frame);
    snapshot_emit_unseen(thread, UNSEEN_ELSEWHERE);
    observer_for_event(thread)->handler_begins(thread->process->client, thread->number,
                                               interruption.frame);
    return true;
}

void delivery_handler_returned(struct thread *thread)
{
    uint64_t frame = signal_frame_at_return(thread->syscall.sp);
    uint64_t pc = registers_pc(task_registers(&thread->task));
    struct interruption interruption = take_interruption(thread, frame);
    position_set(thread, interruption.position.address == pc
                             ? interruption.position
                             : (struct code_position){ pc, .is_at_door = true });
    trap_guard_mask_changed(thread, interruption.blocked_trap);
    if (interruption.is_from_timer)
        held_timer_after_handler(thread, &interruption);
    stdout_watch_handler_ends(thread, frame);
    snapshot_emit_unseen(thread, UNSEEN_ELSEWHERE);
    observer_for_event(thread)->handler_ends(thread->process->client, thread->number, frame);
}

void delivery_clone(struct thread *child, const struct thread *parent)
{
    vector_each(interruption, &parent->delivery.interruptions)
        vector_push(&child->delivery.interruptions, *interruption);
}

void delivery_forget_handlers(struct thread *thread)
{
    thread->delivery.interruptions.count = 0;
}

void delivery_note_exec(struct thread *thread)
{
    delivery_forget_handlers(thread);
    thread->delivery.is_unconfirmed = false;
    thread->delivery.info.si_signo = 0;
}

void delivery_free(struct thread *thread)
{
    vector_free(&thread->delivery.interruptions);
}
