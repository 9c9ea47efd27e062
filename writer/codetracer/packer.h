// Writes the text of a trace as Zstandard frames, one for each block, so that every block that
// has reached the disk can be decoded whatever became of the next.
#pragma once
#include "base/buffer.h"

#include <stdint.h>

struct packer;

// The file always ends in `ending`, in a frame of its own that the next block overwrites.
// Borrows the descriptor and the ending.
struct packer *packer_create(int fd, const char *ending);
void packer_destroy(struct packer *packer);

// `text` has the ending behind it. Returns 0 or an errno.
int packer_write(struct packer *packer, const struct buffer *text);

// After a failure: puts `ending` behind the last whole block. Returns 0 or an errno.
int packer_close(struct packer *packer, const char *ending);

uint64_t packer_file_size(const struct packer *packer);
