// Bytes that are read and written in any order, of which at most 4 MB are in memory. The rest are
// in a file without a name, which is made only when it is needed.
#pragma once
#include "writer/convert/new_file.h"

#include <stdbool.h>

enum { SCRATCH_PAGE_SIZE = 16 * 1024, SCRATCH_PAGES = 256 };

struct scratch_page {
    char *bytes; // NULL until it is first used
    uint64_t number;
    bool is_changed;
};

// All zeros, with `owner` set, is empty.
struct scratch {
    struct new_file *owner; // names the folder, and keeps the first failure
    uint64_t size;
    bool has_file;
    int fd;
    struct scratch_page pages[SCRATCH_PAGES]; // each page has one place here, by its number
};

// `offset` is at most the size.
void scratch_write(struct scratch *scratch, uint64_t offset, const void *bytes, size_t size);

// Yields zeros once the owner has failed.
void scratch_read(struct scratch *scratch, uint64_t offset, void *bytes, size_t size);

void scratch_free(struct scratch *scratch);
