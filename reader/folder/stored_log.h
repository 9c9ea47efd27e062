// A folder's run.ctrace, open as a run.
#pragma once
#include "reader/folder/folder.h"
#include "run/run.h"

struct stored_log {
    int fd;
    struct run *run;     // NULL unless it could be opened
    uint64_t damaged_at; // if not: the byte of the damage, or 0
};

// Unless `most_bytes` is 0, it reads no further, and without the index. Close the log even if this
// fails.
MUST_USE struct error *stored_log_open(struct stored_log *log, const char *path,
                                       const struct run_options *options, uint64_t most_bytes);
void stored_log_close(struct stored_log *log);
