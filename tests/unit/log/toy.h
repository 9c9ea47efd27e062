// A make-believe process, which a test runs by hand. Its memory has made-up addresses, and the real
// walk takes its snapshots into a log in memory. There is one at a time.
#pragma once
#include "log/writer.h"
#include "tests/unit/log/toy_types.h"

#define TOY_PATH "/toy.c"
#define TOY_HEAP UINT64_C(0x560000000000)
#define TOY_STACKS UINT64_C(0x7ffc00000000)

enum { TOY_AREA_SIZE = 1 << 18 }; // of the heap, and of all stacks
enum { TOY_THREADS = 8, TOY_DEPTH = 16, TOY_VARIABLES = 6 };

struct toy_options {
    struct log_options log; // but for its source; without limits, it gets a depth of 2
    uint64_t stack_shift;   // as a longer environment causes
};

struct toy_variable {
    const struct variable_spec *spec;
    enum place_state state;
    uint64_t address; // or 0, and then `word` is its value
    uint64_t word;
};

struct toy_frame {
    const char *function;
    uint32_t line;
    uint64_t address, called_at, stepped_at;
    struct toy_variable variables[TOY_VARIABLES];
    uint32_t variable_count;
};

struct toy_thread {
    struct toy_frame frames[TOY_DEPTH];
    size_t depth;
};

struct toy_region {
    struct region region;
    uint64_t since; // one more than the step that made or ended it
    uint32_t line;  // likewise
};

// Tests may read all of it, and set `thread` and `function_name`.
extern struct toy {
    struct log_writer *writer;
    uint32_t thread;           // the key of the one that runs, from 1
    const char *function_name; // of any address in a pointer to a function
    uint64_t steps;
    struct toy_thread threads[TOY_THREADS + 1];
    uint8_t seen[TOY_AREA_SIZE]; // the heap, as snapshots last saw each byte
    bool is_seen[TOY_AREA_SIZE];
} toy;

void toy_begin(struct toy_options options);

// Finishes the log. Only a test that expects a failure, or wants the totals, needs to call this.
MUST_USE struct error *toy_finish(void);

// Returns the finished log, unless the options had a store. The caller frees it.
struct buffer toy_end(void);

// The argument is left out if it has no name.
struct toy_argument {
    const char *name;
    struct debug_type *type;
    uint64_t word;
};

void toy_call(const char *function, uint32_t line, struct toy_argument argument);
void toy_step(uint32_t line);
void toy_return(void);
void toy_print(const char *text);
void toy_end_thread(void);

#define NO_ARGUMENT ((struct toy_argument){ 0 })

// These add a variable to the innermost frame, which its next steps show. Its first bytes are
// `word`.
struct toy_variable *toy_local(const char *name, struct debug_type *type, uint64_t word);
struct toy_variable *toy_register(const char *name, struct debug_type *type, uint64_t word);

void toy_malloc(uint64_t address, uint64_t size);
void toy_free(uint64_t address);

// The next snapshot reads these bytes, though no variable leads to them.
void toy_glimpse(uint64_t address, uint64_t size);

// Where the byte at a made-up address really is.
void *toy_memory(uint64_t address);
#define TOY_AT(type, address) (*(type *)toy_memory(address))

// The latest that was made over the address, or NULL.
const struct toy_region *toy_region_at(uint64_t address);

static inline struct toy_frame *toy_top(void)
{
    return &toy.threads[toy.thread].frames[toy.threads[toy.thread].depth - 1];
}
