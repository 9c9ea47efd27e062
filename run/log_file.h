// The chunks of a stored log, found by its index or, failing that, one by one. Nothing in the log
// is trusted.
#pragma once
#include "base/error.h"
#include "base/vector.h"
#include "log/format.h"
#include "log/head.h"

// A file, or bytes in memory that outlive their reader.
struct log_input {
    const char *name;
    int fd; // borrowed; not used if `bytes` is set
    const void *bytes;
    uint64_t size;
    bool may_have_gaps; // see log/tail.h
    bool ignores_index;
};

struct stored_chunk {
    uint64_t offset;
    struct chunk_header header; // perhaps without its checksum
};

typedef VECTOR(struct stored_chunk) chunk_list;

enum log_health {
    LOG_IS_WHOLE,
    LOG_IS_CUT_OFF,    // it ends without an index, or goes on with something that is no chunk
    LOG_HAS_BAD_INDEX, // all else is there
};

struct log_file {
    struct log_input input;
    struct log_head head;
    enum log_health health;
    uint64_t whole_size; // up to the end of the last whole chunk before the index
    uint64_t damaged_at; // the first chunk that has been found damaged, or 0
    uint64_t step_count;
    // Page list N tells what step chunk N has changed.
    chunk_list schemas, steps, page_blocks, page_lists;
    chunk_list lines; // at most one
    struct buffer packed;
};

// Free the file even if this fails. The failure has ENODATA if the log ends before its first step.
MUST_USE struct error *log_file_open(struct log_file *file, const struct log_input *input);
void log_file_free(struct log_file *file);

// Replaces what `out` holds.
MUST_USE struct error *log_file_read(struct log_file *file, const struct stored_chunk *chunk,
                                     struct buffer *out);

// The same for only the first `size` bytes, or as many as there are.
MUST_USE struct error *log_file_read_start(struct log_file *file, const struct stored_chunk *chunk,
                                           size_t size, struct buffer *out);

// For a chunk that is intact, and still makes no sense.
MUST_USE struct error *log_file_damage(struct log_file *file, const struct stored_chunk *chunk);
