// Where the text of all threads but the first waits for the end of the run: in chunks, in one
// temporary file. That loses its name as soon as its queue keeps it open.
#pragma once
#include "base/vector.h"
#include "writer/codetracer/output/trace_file.h"

struct spool_chunk {
    uint64_t offset, size;
    uint32_t thread, steps;
};

// All zeros, with `folder` set, is an empty spool. Without a folder it discards the text.
struct spool {
    const char *folder;
    VECTOR(struct spool_chunk) chunks;
    struct text_block block;
    struct write_queue queue;
    bool has_name;
    int errnum;
};

// Copies whole events of one thread. Returns false if a write is known to have failed.
bool spool_add(struct spool *spool, uint32_t thread, const struct buffer *text, uint32_t steps);

// Ends the adding. If the spool has failed, it is left empty.
MUST_USE struct error *spool_seal(struct spool *spool);

// Adds one thread after another to `file`: in the order of their numbers, but `last_thread` last.
// Stops early if `file` fails.
MUST_USE struct error *spool_replay(struct spool *spool, uint32_t last_thread,
                                    struct trace_file *file);

// Leaves an empty spool.
void spool_free(struct spool *spool);
