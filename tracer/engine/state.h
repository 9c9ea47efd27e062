// What the tracer knows of the processes that it traces. Private to this folder.
//
// A thread belongs to a process, whose threads share signal actions and one trace, and to a space,
// whose threads share memory. The two differ after vfork.
#pragma once
#include "base/clock.h"
#include "tracer/engine/tracer.h"
#include "tracer/plan/survey.h"
#include "tracer/probe/thread_block.h"
#include "tracer/process/inject.h"
#include "tracer/process/shared_memory.h"
#include "tracer/process/sleep.h"
#include "tracer/process/stop.h"

#include <sys/resource.h>

// The signals that ctrace's traps and probes can cause.
enum { GUARDED_TRAP, GUARDED_SEGV, GUARDED_BUS, GUARDED_SIGNALS };

// See memory/limits.h.
enum { LIMIT_ON_SIZE, LIMIT_ON_DATA, MEMORY_LIMITS };

struct kept_limit {
    bool is_kept;
    struct rlimit value;
};

struct process {
    pid_t pid;
    void *client;
    uint64_t told_mappings; // the version of those that the observer knows
    struct space *space;
    struct program program;
    size_t thread_count;
    struct kernel_action actions[GUARDED_SIGNALS]; // as the program has set them
    bool owes_ignore; // SIGTRAP is ignored, but the kernel may not know
    struct kept_limit limits[MEMORY_LIMITS];
    bool has_crashed, was_released, checks_leaks;
    uint32_t last_moments; // that the observer has heard of
    int status;
};

enum { ALL_SITES = UINT32_MAX };

// Where a thread is in terms of the original code.
struct position {
    uint64_t address;
    uint32_t sites_done; // of those at this address; with ALL_SITES, its hooks are done too
    bool is_at_door;     // it comes from outside the function's copy, and no hook has seen that
    uint8_t hooks_done;  // of those before the instruction
    table_ref hook;      // that which it was about to run, or 0
};

// A signal handler that has not returned yet.
struct interruption {
    uint64_t frame;
    struct position position;
    bool blocked_trap;
    int signal;
    bool is_from_timer;
    bool had_own_mask; // it was waiting in a call such as sigsuspend
    uint64_t began;
};

struct syscall {
    long number;
    uint64_t arguments[SYSCALL_ARGUMENTS];
    uint64_t pc, sp, began;
    uint64_t socket_timeout; // if the thread itself had to be asked, else 0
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

enum thread_state {
    THREAD_NEW, // has not reported its first stop
    THREAD_RUNNING,
    THREAD_STOPPED, // is being served
    THREAD_PARKED,  // until its space has been changed
    THREAD_QUEUED,  // until it may print
    THREAD_EXITING,
};

struct thread {
    struct task task;
    uint32_t number;
    struct process *process;
    struct space *space;
    enum thread_state state;
    bool inherits_stack; // the first thread of a fork, before it has run
    bool inherits_ring;  // it starts out with the address of another thread's
    bool lends_space;    // to the child of its vfork; see revival.h
    bool was_interrupted, has_rung;
    bool outlasts_trace; // it ends only because its whole process does

    struct position position;
    bool has_position; // and its program counter is that address
    bool steps;        // it runs one instruction at a time
    struct ring *ring;
    struct thread_notes *notes; // see memory_notes.h

    struct syscall syscall;
    bool in_syscall, is_forking, waits_for_vfork;
    bool saw_syscall; // `syscall` is the latest that the thread has made
    bool restarts;    // a call that only tracing interrupted is being made again
    uint64_t restart_began, restart_expires; // that call's own time
    struct sleep_mark sleep;                 // taken just before an attach woke it

    // See memory/limits.h.
    bool withholds_limit;
    struct rlimit new_limit;

    // See trap_guard.h.
    bool is_guarded, blocks_trap, has_pending_trap, unblocks_trap, withholds_action;
    uint64_t mask;
    struct kernel_action new_action;
    siginfo_t merged_trap;

    // See signals.h.
    siginfo_t delivered;
    uint64_t delivery_number; // orders the deliveries of all threads
    bool is_landing;
    struct interruption landing; // its `frame` is the stack pointer before the delivery
    VECTOR(struct interruption) interruptions;
    uint64_t returned_at, hold_time;
    int held_signal;

    // See stdout_watch.h.
    bool is_flushing, owes_sample;
    uint64_t turn_ticket;
};

enum tripwire { TRIPWIRE_THROW, TRIPWIRE_PANIC, TRIPWIRES };

struct module {
    struct module_plan *plan;
    uint64_t inode;
    bool is_inode_from_stat;         // which some file systems number otherwise than the mappings
    struct function_code *functions; // for each of the plan's
    struct function_code *allocator; // likewise, if the heap can be watched
    uint64_t area, area_size, area_used; // memory near it, for moved code
    bool has_probe;                      // the area starts with the probe image
    VECTOR(struct placed_code *) placed; // by address
    uint64_t text_copy, allocator_copy;  // for the rescue
    bool was_searched_for_tripwires, was_searched_for_leak_check;
    uint64_t tripwires[TRIPWIRES]; // see tripwires.h; 0 for none
};

enum watch { WATCH_NOTHING, WATCH_ENTRIES, WATCH_ALL };
enum pause { PAUSE_NONE, PAUSE_USER_CODE, PAUSE_ALL };

// See memory/footprint.h.
enum shedding { SHED_NOTHING, SHED_SPARE, SHED_ALL };

// Memory that ctrace has mapped in the program.
struct added_region {
    uint64_t start, size;
    bool is_data; // private and writable, which RLIMIT_DATA counts
    bool is_ring; // a fork does not inherit it
};

struct stdout_watch {
    uint64_t file, seen;
    uint64_t inherited; // the end of the bytes that a fork has copied, which are told if they are
                        // written
    bool is_shared;
    struct thread *printer;
    uint64_t turn_ends, tickets, queued;
    struct thread *flusher;
    uint64_t flushed_end, muted_by;
};

struct heap_watch {
    bool was_prepared, is_watched, has_failed;
    uint64_t blocks; // see tracer/probe/blocks.h
    uint64_t levels, mapped_chunks;
    bool has_missed_blocks;
    uint32_t losses;       // how often all blocks have been forgotten
    uint64_t first_block;  // of those below the program's break, or 0
    VECTOR(uint64_t) keys; // of the chunks in use
};

struct leak_check {
    bool was_sought, may_come;
    size_t module_count; // when it was last sought
};

// See attach/gates.h.
struct gate {
    uint64_t address;
    uint8_t original;
};

struct doorbell {
    uint64_t hook, routine;
    bool is_wanted;
};

struct space {
    // A fork copies these as they are.
    struct tracer *tracer;
    struct injector injector;
    bool has_started, has_functions, is_filtered;

    const struct engine *engine, *wanted_engine;
    enum watch watch;
    bool is_late; // threads may be inside functions whose entries they passed unseen
    bool wants_release, is_released;

    uint64_t interpreter; // see loader.h
    bool knows_interpreter;
    bool spares_pages; // see untouched.h
    enum shedding shed, wanted_shedding;

    uint64_t program_break, first_break;
    struct readable_range argument_texts;
    const char *obstacle; // see struct survey; this one is for good
    uint32_t loads, surveyed_loads;
    bool imports_break, may_move_break; // other code than the allocator has sbrk() at hand
    struct space_notes notes;
    struct leak_check leak_check;

    uint64_t tables, published, next_region, last_area, rescue; // addresses in the program
    bool second_table;

    bool has_stepless_copies, leaves_stepless_code; // see pause.c
    uint64_t near_snapshots;                        // since the latest lean one

    bool is_dozing;
    int filters_before_doze;

    // From here on, a fork starts with zeros, or with what space_clone() makes.
    struct memory memory;
    bool needs_descriptor, has_refused_write; // see descriptors.h
    VECTOR(struct thread *) threads;          // oldest first
    VECTOR(struct module *) modules;
    VECTOR(struct added_region) regions;
    bool locks_future; // the program has asked for mlockall(MCL_FUTURE)
    struct untouched *untouched;

    enum pause pause;
    bool wants_revival;
    bool is_busy; // the loop lists it
    uint64_t quiet_since, change_cost;
    uint32_t entry_hits;

    struct readable_ranges *ranges;
    VECTOR(struct readable_range) devices; // some may have been unmapped since
    struct heap_watch heap;
    area_list mapped_areas; // the tracked and the shared ones, in no order
    struct survey survey;
    VECTOR(struct ring *) rings, filled_rings;
    struct stdout_watch stdout_watch;

    VECTOR(struct gate) gates;
    bool has_adopted; // traps of a ctrace that was killed may still be reported

    uint32_t idle_syscalls;
    bool wants_doze;
    VECTOR(struct doorbell) doorbells;
};

struct tracer {
    struct tracer_options options;
    struct observer observer;
    struct plan *plan;
    struct shared_memory tables;
    struct snapshot_taker *taker;
    struct relay *relay;
    bool is_attached;
    pid_t first_pid;
    int own_filters; // the seccomp filters that a launched program inherits

    struct map threads; // by id
    VECTOR(struct space *) spaces;
    VECTOR(struct space *) open_spaces; // see descriptors.h; oldest first
    VECTOR(struct stop) strays;         // of threads whose creators have not reported them yet
    uint32_t thread_count, ring_count;
    uint64_t delivery_count;

    uint64_t wake_at, let_go_at;
    bool lets_go, first_has_ended;
    bool owes_tick; // the observer has been told of something other than a snapshot
    uint64_t drained_bytes;
    struct tracer_totals totals;
};

static inline bool demand_is_over(enum demand demand)
{
    return demand == DEMAND_DESCENDANTS || demand == DEMAND_NOTHING;
}

// Whether there are traps or moved code in the space.
static inline bool space_is_patched(const struct space *space)
{
    return space->has_functions && space->watch != WATCH_NOTHING && !space->is_dozing;
}

// Whether its threads must be able to take a trap. A rescue's traps come with the C library.
static inline bool space_is_guarded(const struct space *space)
{
    return space_is_patched(space) || (space->rescue && space->watch != WATCH_NOTHING);
}

static inline void tracer_wake_by(struct tracer *tracer, uint64_t when)
{
    tracer->wake_at = when < tracer->wake_at ? when : tracer->wake_at;
}

// Whether `deadline` has come. If not, the tracer will wake for it.
static inline bool tracer_is_due(struct tracer *tracer, uint64_t deadline, uint64_t now)
{
    if (deadline > now)
        tracer_wake_by(tracer, deadline);
    return deadline <= now;
}

static inline bool thread_may_run(const struct thread *thread)
{
    return !thread->lends_space && thread->state != THREAD_EXITING;
}

static inline const struct observer *observer_of(const struct thread *thread)
{
    return &thread->space->tracer->observer;
}

// For a call that may add to the trace.
static inline const struct observer *observer_to_tell(const struct thread *thread)
{
    thread->space->tracer->owes_tick = true;
    return observer_of(thread);
}

static inline long thread_inject(struct thread *thread, const struct injected_call *call)
{
    return inject_call(&thread->space->injector, &thread->space->memory, &thread->task, call);
}

static inline void thread_interrupt(struct thread *thread)
{
    thread->was_interrupted = true;
    task_interrupt(&thread->task);
}

// Any other stop swallows an interrupt, so this looks again for as long as its caller asks.
static inline void thread_interrupt_if_due(struct thread *thread, uint64_t deadline, uint64_t now)
{
    if (thread->state == THREAD_EXITING || !tracer_is_due(thread->space->tracer, deadline, now))
        return;
    if (thread->state == THREAD_RUNNING)
        thread_interrupt(thread);
    tracer_wake_by(thread->space->tracer, now + MILLISECOND);
}
