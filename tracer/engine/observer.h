// Receives the events of the traced processes. Within a process, calls come in the true order.
#pragma once
#include "base/clock.h"
#include "tracer/plan/crash/origin.h"
#include "tracer/plan/snapshot.h"
#include "tracer/plan/survey.h"
#include "values/observation.h"
#include "values/walk/ranges.h"

#include <signal.h>

struct process;

// How much of a process has to be watched.
enum demand {
    DEMAND_ALL,
    DEMAND_ENTRY_CALL, // only where the open call of an entry ends
    DEMAND_ENTRIES,    // only where one begins
    // Nothing of this process, ever again, but each child that it makes is asked for its own
    // demand. An attach lets the process go, as it does for the next.
    DEMAND_DESCENDANTS,
    DEMAND_NOTHING, // nothing, ever again; the observer must say the same of later children
};

enum transfer_kind { TRANSFER_READ, TRANSFER_WRITE, TRANSFER_OPEN };
enum endpoint { ENDPOINT_STANDARD, ENDPOINT_FILE, ENDPOINT_SOCKET, ENDPOINT_OTHER };

struct transfer {
    enum transfer_kind kind;
    enum endpoint endpoint;
    const char *label; // stdout, a path, pipe
    const char *call;  // the system call's name, if it failed
    int errnum;
    const char *bytes;
    size_t size;
    uint64_t omitted;
};

struct stack_frame {
    uint64_t pc;
    const char *function; // NULL if it has no name
    const char *module;   // NULL if `pc` lies in none
    uint64_t offset;      // of `pc` in the module's file
    const char *path;     // NULL without line information
    uint32_t line;
    struct snapshot snapshot; // its site is NULL unless the function is recorded
};

struct stack_trace {
    const struct stack_frame *frames; // innermost first
    size_t count;
    bool is_cut;
};

// What is wrong with the base of a reach.
enum crash_cause {
    CAUSE_UNKNOWN,
    CAUSE_NULL,
    CAUSE_WILD,
    CAUSE_READ_ONLY,
    CAUSE_FREED,
    CAUSE_RETURNED,
    CAUSE_OUT_OF_BOUNDS, // it has only `amount` bytes behind it
    CAUSE_DOUBLE_FREE,
    CAUSE_FREE_INSIDE, // it lies `amount` bytes into its block
    CAUSE_FREE_STACK,
    CAUSE_FREE_STATIC,
    CAUSE_NUMBER_AS_ADDRESS, // the base is an integer, here and below
    CAUSE_ZERO_DIVISOR,
};

// Its names are those of the innermost recorded frame. Whether one is unset, the recorder knows.
struct culprit {
    enum crash_cause cause;
    const struct reach *reach;         // NULL if no variable is known to be involved
    const struct named_value *garbage; // was read through the reach, and led to the fault; or NULL
    const struct site *site;           // that freed the block or returned; or NULL
    uint64_t amount;
};

// A C++ exception that has led to std::terminate.
struct uncaught {
    uint64_t object; // 0 if there is none
    const char *type;
    const char *text; // its what() or its value; may be NULL
};

struct crash {
    siginfo_t signal;
    bool is_stack_overflow;
    struct stack_trace stack; // empty if the thread vanished too fast
    struct culprit culprit;
    struct uncaught uncaught;
};

// Where a thread is when a signal ends its process, and what it waits for.
struct thread_dump {
    pid_t id;
    struct stack_trace stack;
    enum { WAITS_FOR_NOTHING, WAITS_FOR_MUTEX, WAITS_FOR_THREAD } wait;
    pid_t awaited; // the mutex's owner, or the thread that is to end
    uint64_t mutex;
    const char *mutex_name; // NULL unless it lies in a global
};

enum process_fate { FATE_ENDED, FATE_RELEASED };

// `client` is what process_begins() returned. Threads have numbers of their own, from 1.
struct observer {
    void *context;
    void *(*process_begins)(void *context, struct process *process, void *parent_client);
    // Runs soon after any call below that may have added to a trace, and so at least ten times a
    // second while the program runs lines. Returns the clock_now() at which it is to run again
    // even if nothing happens, or NEVER. By then the observer has received all steps so far.
    uint64_t (*tick)(void *context);

    enum demand (*demand)(void *client);
    void (*snapshot)(void *client, uint32_t thread, const struct snapshot *snapshot);
    void (*hook)(void *client, uint32_t thread, const struct hook_record *record);
    // Takes as many records of sites and hooks as it likes, in one call since they are so many. It
    // leaves any that has output. Those that it leaves come through the two above.
    struct records_taken (*records)(void *client, uint32_t thread, struct record_series records);
    void (*unseen)(void *client, uint32_t thread, enum unseen_cause cause);
    // The allocator has made or freed a block.
    void (*block)(void *client, uint32_t thread, enum heap_change change,
                  const struct region_answer *block);
    // The survey is valid until the next one, or until the process has ended or made an exec.
    void (*survey)(void *client, const struct survey *survey);
    // Whatever lay in [start, end) is gone.
    void (*remapped)(void *client, uint32_t thread, uint64_t start, uint64_t end,
                     enum remapping how);
    // Comes before any snapshot for which the process could read other memory than for the last.
    void (*mappings)(void *client, const struct readable_ranges *ranges);
    // The frames that a thread has at an attach, or inherits by a fork.
    void (*stack)(void *client, uint32_t thread, const struct stack_trace *stack, bool is_attach);
    void (*transfer)(void *client, uint32_t thread, const struct transfer *transfer);
    // The process is about to read or write this descriptor.
    void (*before_transfer)(void *client, int fd);
    void (*handler_begins)(void *client, uint32_t thread, uint64_t frame);
    void (*handler_ends)(void *client, uint32_t thread, uint64_t frame);
    // The program needs the memory that ctrace has in it. The demand must be DEMAND_NOTHING now.
    void (*crowded_out)(void *client);
    void (*code_unloaded)(void *client);
    void (*exec)(void *client, uint32_t thread);
    // `site` is NULL unless recorded code throws by itself. The type is NULL if the program has
    // other ways to leave calls, of which the observer gets no event.
    void (*throws)(void *client, uint32_t thread, const struct uncaught *thrown,
                   const struct site *site);
    // `message` may be empty.
    void (*panics)(void *client, uint32_t thread, const struct stack_trace *stack,
                   const char *message);
    void (*crash)(void *client, uint32_t thread, const struct crash *crash);
    // Comes for each thread of a process that a signal ends, before or after `crash`. May be NULL.
    void (*thread_dump)(void *client, const struct thread_dump *dump);
    void (*thread_ends)(void *client, uint32_t thread);
    // The last call for this client. `status` is as waitpid() gives it, for FATE_ENDED.
    void (*process_ends)(void *client, enum process_fate fate, int status);
};

// The program that a process runs now.
struct program {
    char *path, *workdir;
    VECTOR(char *) arguments; // without its name
};

// `to` must be all zeros, or hold a program.
void program_copy(const struct program *from, struct program *to);
void program_free(struct program *program);

pid_t process_id(const struct process *process);
// The kernel's id of a live thread, or 0.
pid_t process_thread_id(const struct process *process, uint32_t number);
const struct program *process_program(const struct process *process);

struct inspector process_inspector(struct process *process);

// One of the program and the libraries that it has now; NULL behind the last.
const struct module_plan *process_module(const struct process *process, size_t index);

// The source file of its main(), or NULL.
const char *process_main_source(const struct process *process);

// The function that starts at `address`, or NULL.
const char *process_function_name(const struct process *process, uint64_t address);
