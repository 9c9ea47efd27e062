// One address space of the traced program. Invalid after exec: open it again.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

// What the owner of a descriptor can do for it.
struct memory_owner_ops {
    void (*reopen)(void *owner);
    // Opens it anew through its `index`th thread, if it can. Returns false if there is none.
    bool (*rebind)(void *owner, size_t index);
    // memory_store() has failed, though the address can be read and holds something else.
    void (*refused)(void *owner, uint64_t address, int errnum);
};

struct memory {
    int fd;                             // negative if it is not open
    pid_t tid;                          // that it was opened for
    const struct memory_owner_ops *ops; // may be NULL
    void *owner;
};

// Leaves it without an owner.
MUST_USE struct error *memory_open(pid_t tid, struct memory *memory);
void memory_close(struct memory *memory);

// Reopens it if need be.
bool memory_is_accessible(const struct memory *memory);

// All or nothing. Both ignore page protections.
bool memory_read(const struct memory *memory, uint64_t address, void *out, size_t size);
MUST_USE bool memory_write(const struct memory *memory, uint64_t address, const void *bytes,
                           size_t size);

// A write whose failure the caller cannot handle. The owner's `refused` is then called, unless that
// memory is gone.
void memory_store(const struct memory *memory, uint64_t address, const void *bytes, size_t size);

// Adds the string at `address` without its NUL, or as much of it as can be read, up to `limit`.
void memory_read_string(const struct memory *memory, uint64_t address, size_t limit,
                        struct buffer *out);

enum { MEMORY_BLOCK_SIZE = 1024, MEMORY_CACHE_BLOCKS = 16 };

// For many small reads while a thread is stopped.
struct memory_cache {
    const struct memory *memory;
    uint64_t addresses[MEMORY_CACHE_BLOCKS];
    uint8_t blocks[MEMORY_CACHE_BLOCKS][MEMORY_BLOCK_SIZE];
};

void memory_cache_reset(struct memory_cache *cache, const struct memory *memory);
bool memory_cache_read(struct memory_cache *cache, uint64_t address, void *out, size_t size);

// Of an aligned word at most.
void memory_cache_write(struct memory_cache *cache, uint64_t address, const void *bytes,
                        size_t size);
