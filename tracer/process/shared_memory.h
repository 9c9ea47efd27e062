// Memory that ctrace shares with the programs that it traces. These are System V segments: unlike a
// file, they need no descriptor in the program and are under no limit on file size.
#pragma once
#include "tracer/process/inject.h"

struct shared_memory {
    int id; // negative if the system has none to give, and the memory is ctrace's alone
    void *bytes;
    size_t size;
};

// Zeroed. It goes away with its last user, however that ends.
struct shared_memory shared_memory_create(size_t size);
void shared_memory_destroy(struct shared_memory *shared);

bool shared_memory_reaches(const struct shared_memory *shared, pid_t tid);

// The call by which this thread maps it at `address`, and which returns that address.
struct injected_call shared_memory_call(const struct shared_memory *shared, pid_t tid,
                                        uint64_t address, bool read_only);
