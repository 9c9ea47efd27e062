// What happened in a run. A log has its events in the order in which they happened, whatever their
// thread. trace.json has one thread after another.
#pragma once
#include "model/value.h"

#include <string.h>

enum event_kind {
    EVENT_STEP,       // a line is about to run
    EVENT_CALL,       // counts as a step too: the one on the function's declaration line
    EVENT_RETURN,     // ends the thread's latest open call
    EVENT_IO,         // belongs to the thread's latest step
    EVENT_ASM,        // likewise
    EVENT_THREAD_END, // the thread has no more events; calls may still be open
    EVENT_GAP,        // a filter has left out steps here
};

// The label of the note that ends a trace.json which holds only a part. It is no event of the run.
#define CUT_NOTE_LABEL "ctrace: max-size"

// CodeTracer's numbers.
enum io_kind {
    IO_WRITE = 0, // to stdout or stderr, which is the label
    IO_WRITE_FILE = 1,
    IO_WRITE_OTHER = 2,
    IO_READ = 3, // from stdin
    IO_READ_FILE = 4,
    IO_READ_OTHER = 5,
    IO_SOCKET = 9,
    IO_OPEN = 10,
    IO_ERROR = 11, // a fatal signal, a panic, or a bad access to memory
};

struct written_at {
    const struct source_file *file;
    uint32_t line;
    uint64_t step; // of that line
};

// Finds the line that has last written any of these bytes, if it is known.
struct write_finder {
    bool (*find)(void *context, uint64_t address, uint64_t size, struct written_at *ret);
    void *context;
};

struct step_event {
    const struct source_file *file;
    uint32_t line;
    bool repeated; // the line had its step before a call; this one only carries the next EVENT_IO
    const struct variable *variables; // no two have the same name
    size_t variable_count;
    const struct write_finder *writes; // NULL unless it comes from a log that has writes
};

struct call_event {
    const struct function *function;
    const struct variable *arguments;
    size_t argument_count;
    bool repeated; // the call began earlier, and is emitted now only to hold what follows
};

struct return_event {
    const struct value *value; // NULL: the function has no result, or was abandoned
    bool abandoned;            // it never returned: a longjmp, say, went past it
};

struct io_event {
    enum io_kind kind;
    bool failed;         // then `content` says why
    const char *label;   // a stream, a path or the like; may be empty
    const char *content; // any bytes, not terminated
    size_t size;
    uint64_t omitted; // bytes that were cut behind the content
};

#define MEMORY_ERROR_LABEL "memory"

// The program runs on after such an error.
static inline bool io_is_memory_error(const struct io_event *io)
{
    return io->kind == IO_ERROR && strcmp(io->label, MEMORY_ERROR_LABEL) == 0;
}

// Any other error, such as a panic, need not be the end of its thread.
static inline bool io_is_fatal_signal(const struct io_event *io)
{
    return io->kind == IO_ERROR && io->size > 3 && strncmp(io->content, "SIG", 3) == 0;
}

struct asm_event {
    const char *const *instructions;
    size_t count;
};

// A thread's first event is a call, and so is its next one whenever no call is open.
// After a return, a step comes before any EVENT_IO or EVENT_ASM, unless no call is left open.
struct event {
    enum event_kind kind;
    uint32_t thread; // from 1, in order of their first events
    // Of a step or a call; for any other event, of its thread's latest one. `number` is the place
    // in the log, or else in trace.json, from 0, which every command uses. `order` is the place
    // among the steps of all threads as they happened, and counts the one that starts each further
    // thread in trace.json. With one thread the two are equal.
    uint64_t number, order;
    union {
        uint64_t steps_left_out; // EVENT_GAP
        struct step_event step;
        struct call_event call;
        struct return_event result;
        struct io_event io;
        struct asm_event assembly;
    };
};
