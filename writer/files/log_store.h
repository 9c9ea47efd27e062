// run.ctrace on disk.
#pragma once
#include "log/chunk_store.h"

// Makes the file at its first write. If it `stays_open`, a repair can detect that it is being
// written; if not, it takes no descriptor between writes. Without a folder, the bytes are
// discarded.
struct log_store_options {
    const char *folder;
    bool stays_open;
};

// The options are borrowed, and are read only at the first write.
struct chunk_store *log_store_create(const struct log_store_options *options);

// Goes on in a new file of the same name, so that whoever has the old one open comes to its end.
void log_store_move_to_copy(struct chunk_store *self);

void log_store_destroy(struct chunk_store *store);
