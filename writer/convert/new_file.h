// A file in a trace's folder that gets its name only once it is whole.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdint.h>

struct new_file {
    const char *folder;
    char *path, *temporary;
    int fd;
    int errnum;            // of the first failure, after which nothing more is written
    struct buffer pending; // the end of the file
    uint64_t size;         // with that
    struct ZSTD_CCtx_s *packer;
};

// Borrows `folder`. Failures show in new_file_finish().
void new_file_begin(struct new_file *file, const char *folder, const char *name);

void new_file_add(struct new_file *file, const void *bytes, size_t size);

// Replaces bytes that were added.
void new_file_patch(struct new_file *file, uint64_t offset, const void *bytes, size_t size);

// Keeps the first failure. Ignores 0.
static inline void new_file_fail(struct new_file *file, int errnum)
{
    if (!file->errnum)
        file->errnum = errnum;
}

// Makes `out` one Zstandard frame of these bytes, which declares their size and has no checksum.
void new_file_pack(struct new_file *file, const void *bytes, size_t size, struct buffer *out);

// Gives the file its name, or deletes it if it has failed or there is an `error`, which it returns.
MUST_USE struct error *new_file_finish(struct new_file *file, struct error *error);
