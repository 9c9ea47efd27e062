// The pieces of a log, each compressed and checksummed by itself. For one thread only.
#pragma once
#include "base/buffer.h"
#include "log/format.h"

#include <stdbool.h>

// Adds the header, of which this fills in the sizes and the checksum, and the compressed contents.
void chunk_pack(struct buffer *out, struct chunk_header header, const struct buffer *contents);

// The most that this adds for contents of that size.
size_t chunk_bound(size_t size);

// Whether the header could be that of a chunk. It says nothing of the checksum.
bool chunk_header_is_sane(const struct chunk_header *header);

bool chunk_is_intact(const struct chunk_header *header, const void *packed);

// Replaces what `out` holds with up to `most` bytes. Fails if the chunk is damaged.
bool chunk_unpack(const struct chunk_header *header, const void *packed, size_t most,
                  struct buffer *out);
