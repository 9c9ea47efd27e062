// What an address space has mapped.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum { PAGE_BYTES = 4096 };

#define PAGE_ROUNDED(size) (((uint64_t)(size) + PAGE_BYTES - 1) / PAGE_BYTES * PAGE_BYTES)

struct mapping {
    uint64_t start, end, offset, inode;
    bool readable, executable, shared;
    bool has_fault_handler; // by userfaultfd; only /proc/PID/smaps has this
    const char *name;       // a path, something like [stack], or empty
};

// All zeros is an empty list.
struct mappings {
    VECTOR(struct mapping) list; // by address
    struct buffer text;
};

#define AUTO_MAPPINGS __attribute__((cleanup(mappings_free)))

// Leaves the list empty if the thread is gone.
void mappings_read(pid_t tid, struct mappings *mappings);

// Parses `mappings->text`, which is in the format of /proc/PID/maps or smaps.
void mappings_parse(struct mappings *mappings);
void mappings_free(struct mappings *mappings);

const struct mapping *mappings_at(const struct mappings *mappings, uint64_t address);

// Whether reading it could do more than return its bytes.
bool mapping_is_device(const struct mapping *mapping);

// The highest start of `size` free bytes within [low, high), with a free page on each side; or 0.
uint64_t mappings_find_gap(const struct mappings *mappings, uint64_t low, uint64_t high,
                           uint64_t size);
