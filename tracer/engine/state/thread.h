// One traced thread. state.h explains the file name behind each member.
#pragma once
#include "base/clock.h"
#include "base/vector.h"
#include "tracer/probe/rescue.h"
#include "tracer/process/sleep.h"
#include "tracer/process/task.h"

#include <sys/resource.h>

enum thread_state {
    THREAD_NEW, // has not reported its first stop
    THREAD_RUNNING,
    THREAD_STOPPED, // is being served
    THREAD_PARKED,  // until its space has been changed
    THREAD_QUEUED,  // until it may print
    THREAD_EXITING,
};

// How far a thread has got in making a child. Each stop resets this.
enum fork_phase {
    FORK_NONE,
    FORK_BEGUN,        // it is in the call, and has not reported a child
    FORK_AWAITS_CHILD, // it sleeps until the child of its vfork makes an exec or ends
    FORK_LENDS_SPACE,  // likewise, and meanwhile the child decides what is watched; see rewatch.h
};

struct run_state {
    enum thread_state state;
    enum fork_phase fork;
    bool in_syscall;
    bool saw_syscall; // the thread's `syscall` is the latest that it has made
    bool was_interrupted;
    bool outlasts_trace; // it ends only because its whole process does
};

struct syscall {
    long number;
    uint64_t arguments[SYSCALL_ARGUMENTS];
    uint64_t pc, sp, began;
};

static inline struct syscall syscall_now(const struct registers *registers)
{
    struct syscall call = { .number = registers_syscall(registers),
                            .pc = registers_pc(registers),
                            .sp = registers_sp(registers),
                            .began = clock_now() };
    registers_syscall_arguments(registers, call.arguments);
    return call;
}

struct thread_origin {
    bool inherits_stack; // it is the first thread of a new process
    bool inherits_ring;  // it starts out with the address of another thread's
};

enum { ALL_SITES = UINT32_MAX };

// Where a thread is in terms of the original code.
struct code_position {
    uint64_t address;
    uint32_t sites_done; // of those at this address; with ALL_SITES, its hooks are done too
    bool is_at_door;     // it comes from outside the function's copy, and no hook has seen that
    uint8_t hooks_done;  // of those before the instruction
    table_ref hook;      // that which it was about to run, or 0
};

struct thread_location {
    struct code_position position;
    bool is_known; // the position is valid, and the program counter is its address
    bool steps;    // the thread runs one instruction at a time
};

struct notes_storage {
    struct thread_notes *own;
    struct thread_notes *current; // in the thread's ring while it has one, else `own`
};

struct restarted_call {
    bool is_active;          // a call that only tracing interrupted is being made again
    uint64_t began, expires; // as of the first attempt
    uint64_t socket_timeout; // if the thread itself had to be asked for it, else 0
    struct sleep_mark sleep; // taken just before an attach woke the thread
};

// A call of prlimit that is in progress.
struct limit_call {
    bool is_withheld; // the kernel does not get to see the new limit
    struct rlimit wanted;
};

struct trap_guard {
    bool is_on;
    bool blocks_trap;      // as the program believes
    bool has_pending_trap; // SIGTRAP is really blocked, so that one from outside stays pending
    uint64_t mask;         // as the kernel has it
    siginfo_t merged_trap;
    // These are about the system call in progress.
    bool unblocks_trap, withholds_action;
    struct kernel_action new_action;
};

// A signal handler that has not returned yet.
struct interruption {
    uint64_t frame;
    struct code_position position;
    bool blocked_trap;
    int signal;
    bool is_from_timer;
    bool had_own_mask; // it was waiting in a call such as sigsuspend
    uint64_t began;
};

struct signal_delivery {
    siginfo_t info;              // the latest signal, until the thread is known to have survived it
    uint64_t number;             // orders the deliveries of all threads
    bool is_unconfirmed;         // the next stop shows whether a handler runs
    struct interruption pending; // its `frame` is the stack pointer before the delivery
    VECTOR(struct interruption) interruptions;
};

struct held_timer {
    int signal; // that is blocked for now, or 0
    uint64_t returned_at, duration;
};

struct thread_printing {
    bool is_flushing;     // its present write only empties the buffer of stdout
    bool owes_sample;     // it has had a turn, and the buffer has not been looked at since
    uint64_t turn_ticket; // its place in the queue, or 0
};

struct thread {
    struct task task;
    uint32_t number;                 // threads.c
    struct process *process;         // threads.c
    struct space *space;             // threads.c
    struct thread_origin origin;     // lifecycle.c
    struct run_state run;            // run_state.c
    struct syscall syscall;          // run_state.c
    struct limit_call limit_call;    // limits.c
    struct notes_storage notes;      // thread_notes.c
    bool has_sent_wake_signal;       // wake_stubs.c
    struct thread_printing printing; // stdout_watch.c
    struct ring *ring;               // rings.c
    struct thread_location location; // position.c
    struct trap_guard guard;         // trap_guard.c
    struct held_timer held_timer;    // held_timer.c
    struct signal_delivery delivery; // delivery.c
    struct restarted_call restart;   // restart.c
};
