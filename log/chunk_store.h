// Where the bytes of a log go.
#pragma once
#include "base/error.h"
#include "log/stacks.h"

// The first member of each implementation's own struct.
struct chunk_store {
    // Takes whole chunks: all of them, or after a failure none.
    struct error *(*append)(struct chunk_store *self, const void *bytes, size_t size);
    // If this is set, it is called before each chunk of steps with the calls that are open at its
    // start, and how many of the bytes of the one before were input and output.
    void (*begin_steps)(struct chunk_store *self, const struct stacks *stacks, uint64_t io_bytes);
};
