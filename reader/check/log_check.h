// Reads all of a folder's log, and closes one that is cut off behind its last good chunk.
#pragma once
#include "reader/folder/folder.h"

struct log_verdict {
    struct error *fault;    // NULL if it is whole; the caller frees it
    uint64_t steps;         // that are good
    uint64_t good_size;     // of the chunks that a repair keeps; 0 if they have no step
    bool loses_steps;       // the log had more than those, or may have
    bool is_damaged_inside; // good chunks may follow the damage, and a repair would lose them
};

// Fails only if the log is not one that this ctrace can judge.
MUST_USE struct error *log_inspect(const char *path, struct log_verdict *verdict);

// Drops what is behind the good chunks, and adds an index. A repair that is interrupted can be run
// again.
MUST_USE struct error *log_repair(const char *path, const struct log_verdict *verdict);
