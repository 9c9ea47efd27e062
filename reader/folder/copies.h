// The lines of the sources that a trace has copies of.
#pragma once
#include "base/vector.h"
#include "model/source_lines.h"
#include "reader/folder/folder.h"

// Set `folder`; the rest starts as zeros.
struct source_copies {
    const struct stored_folder *folder;
    VECTOR(struct source_lines) by_index;
    size_t memory;
};

// Adds the whole copy to `out`. Returns false if there is none.
bool copies_read(const struct source_copies *copies, const char *path, struct buffer *out);

// The `line` of a struct source_text, whose context is the copies.
struct source_line copies_line(void *context, const struct source_file *file, uint32_t line);

void copies_free(struct source_copies *copies);
