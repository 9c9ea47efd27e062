// A log taken apart into its unpacked chunks, so that it can be looked at, changed and packed
// again.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"
#include "log/format.h"

struct open_chunk {
    uint64_t offset, end; // in the log that it came from
    struct chunk_header header;
    struct buffer contents;
};

typedef VECTOR(struct open_chunk) open_chunks;

#define AUTO_CHUNKS __attribute__((cleanup(open_chunks_free)))

// All but the index. The log must be sound.
open_chunks open_chunks_of(const struct buffer *log);

// A log without an index. Of each header, only the kind and the count of steps are used.
struct buffer open_chunks_pack(const open_chunks *chunks);

// Ends such a log with its index.
void add_true_index(struct buffer *log);

void open_chunks_free(open_chunks *chunks);
