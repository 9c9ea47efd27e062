// The file operations that the writers share. What they make is private to the user, because a
// trace holds the program's memory.
#pragma once
#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

enum { PRIVATE_FILE = 0600, PRIVATE_FOLDER = 0700 };

// Opens a file for writing, without following a link, and makes it if it is missing.
int disk_open(const char *path, int more_flags);

// Returns how many of the bytes it wrote. If that is not all of them, errno says why.
MUST_USE size_t disk_write(int fd, const void *bytes, size_t size, uint64_t offset);

// Makes these bytes the end of the file. Where they replace others, that needs no free space.
// Returns 0 or an errno.
MUST_USE int disk_write_end(int fd, const void *bytes, size_t size, uint64_t offset);

// Makes each missing folder that `path` names in front of a slash. Returns 0 or an errno.
MUST_USE int disk_make_parents(const char *path);
