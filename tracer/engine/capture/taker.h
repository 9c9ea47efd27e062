// Runs the probe's capture inside ctrace, for a thread that is stopped. What it returns is valid
// until the next capture of any kind.
#pragma once
#include "tracer/engine/state/state.h"
#include "tracer/probe/capture.h"

struct snapshot_taker *taker_create(void);
void taker_destroy(struct snapshot_taker *taker);

// These choose the registers for taker_record(): the thread's own, which the first returns in
// DWARF's order, or those of a frame on its stack.
const uint64_t *taker_load_registers(struct thread *thread);
void taker_set_registers(struct thread *thread, const uint64_t registers[GENERAL_REGISTERS]);

// Reads the vector registers if the site needs them, and returns its table.
const struct table_site *taker_prepare_site(struct thread *thread, const struct site *site);

// With neither a site nor a hook, only the output is captured.
struct capture_order {
    table_ref site, hook;
    uint64_t stdout_file;
    bool is_visit;
};

// Returns the size of the record at taker_bytes(), or 0 if it would be too large.
size_t taker_record(struct thread *thread, struct capture_order order);
const uint8_t *taker_bytes(const struct thread *thread);

// What the buffer of stdout has gained. The space's `stdout_watch` is not updated.
struct snapshot_output taker_output(struct thread *thread);

// For a look at the table of blocks and at the thread's notes.
struct capture taker_capture(struct thread *thread);

// Gives a capture what it has asked for. May inject a call.
void taker_provide(struct thread *thread, const struct capture_need *need);
