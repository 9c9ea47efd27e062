// The chunks of one log on their way to its store, within the budget that it shares with others.
// Room is set aside before it is used, so a log that meets the end of the budget can still be
// closed.
#pragma once
#include "log/chunk_store.h"

// The bytes that several logs may still take together.
struct log_budget {
    uint64_t left;
};

// Set the first two members; the rest starts as zeros.
struct log_output {
    struct chunk_store *store;
    struct log_budget *budget; // NULL for no limit
    uint64_t allowance;        // taken from the budget, and not used yet
    uint64_t size;             // of what the store has
    struct buffer index;
    struct error *error;
};

// Whether so many more bytes fit, and then the index.
bool output_reserve(struct log_output *output, uint64_t size);

// Stores whole chunks, whether or not they fit. Fails if the store does, or has before.
bool output_append(struct log_output *output, const struct buffer *chunks);

// Adds the index unless the log is empty, and gives back what is left of the allowance.
MUST_USE struct error *output_finish(struct log_output *output);

void output_free(struct log_output *output);
