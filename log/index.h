// The index at the end of a log: the header of each chunk, without its checksum.
#pragma once
#include "log/codec.h"
#include "log/format.h"

// Adds an entry for each of these whole chunks.
void index_add(struct buffer *entries, const void *chunks, size_t size);

// The next entry. Its `first_step` and its offset follow from those before it.
struct chunk_header index_take(struct cursor *entries);

// Adds the end of a log whose chunks take `offset` bytes, with its start.
void index_pack(struct buffer *out, const struct buffer *entries, uint64_t offset);
