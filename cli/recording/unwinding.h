// C++ exceptions and Rust panics, as the trace and the reports tell them.
#pragma once
#include "base/buffer.h"
#include "tracer/engine/observer.h"

struct process_trace;

enum { KEPT_THROWS = 16 };

// What a process has lately thrown. Destructors may have run by the time that it terminates.
struct throws {
    struct {
        uint64_t object;
        const struct site *site; // NULL if not known
    } latest[KEPT_THROWS];
    size_t count;
    bool awaits_what;
    struct buffer what; // as libstdc++ has printed it
};

void unwinding_note_throw(struct process_trace *trace, uint64_t object, const struct site *site);
void unwinding_log_throw(struct process_trace *trace, uint32_t thread,
                         const struct uncaught *thrown);
void unwinding_note_stderr(struct process_trace *trace, const char *bytes, size_t size);

// Adds "uncaught exception TYPE: TEXT, thrown at FILE:LINE", as far as that is known.
void unwinding_describe(const struct process_trace *trace, const struct crash *crash,
                        struct buffer *out);

// Writes an Error event, and keeps the panic for the summary.
void unwinding_note_panic(struct process_trace *trace, uint32_t thread,
                          const struct stack_trace *stack, const char *message);
