// The lines of the sources that a trace has copies of.
#pragma once
#include "base/vector.h"
#include "model/source_text.h"
#include "reader/folder/folder.h"

struct source_copy {
    bool is_loaded;
    struct buffer text;
    VECTOR(uint32_t) line_starts; // with one more for the end
};

// Set `folder`; the rest starts as zeros.
struct source_copies {
    const struct stored_folder *folder;
    VECTOR(struct source_copy) by_index;
    size_t memory;
};

// Adds the whole copy to `out`. Returns false if there is none.
bool copies_read(const struct source_copies *copies, const char *path, struct buffer *out);

// The `line` of a struct source_text, whose context is the copies.
struct source_line copies_line(void *context, const struct source_file *file, uint32_t line);

void copies_free(struct source_copies *copies);
