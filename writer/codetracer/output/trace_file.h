// trace.json on disk. Each block is written with the array's closing bracket behind it, and the
// next block overwrites that: the file is valid between writes, and there is always room to close.
#pragma once
#include "base/error.h"
#include "writer/codetracer/output/write_queue.h"

// Every event starts with this, so each has a line of its own.
#define EVENT_START ",\n"
#define TRACE_END "\n]\n"

// All zeros is a file that discards its text.
struct trace_file {
    struct text_block block; // add whole events to its text
    uint64_t steps, paths;   // add to these with each event
    struct write_queue queue;
};

MUST_USE struct error *trace_file_create(struct trace_file *file, const char *folder);

// Returns false if a write is known to have failed.
bool trace_file_flush(struct trace_file *file);

// After a failure, cuts the file back to its last whole step.
// *ret is the text that the file holds.
MUST_USE struct error *trace_file_finish(struct trace_file *file, struct file_extent *ret);

void trace_file_free(struct trace_file *file);
