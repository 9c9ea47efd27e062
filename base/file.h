// Whole reads and writes.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

// Opens a regular file for reading. *fd is negative after a failure. `size` may be NULL.
MUST_USE struct error *file_open_regular(const char *path, int *fd, uint64_t *size);

// Adds the contents of a regular file, which may be one of procfs, to `out`.
MUST_USE struct error *file_read(const char *path, struct buffer *out);

// Returns false unless the file has all those bytes, and they can be read.
bool file_read_at(int fd, void *bytes, size_t size, uint64_t offset);

// Writes all the bytes. Returns 0, or the errno of the failure.
MUST_USE int file_write_all(int fd, const void *bytes, size_t size);

// $TMPDIR, or /tmp.
const char *file_temporary_folder(void);

// A new file there that has no name. Returns -1 and sets errno if it cannot be made.
int file_open_temporary(void);

// Follows no link and enters no other file system. Returns false and sets errno on a failure.
bool file_remove_tree(const char *path);
