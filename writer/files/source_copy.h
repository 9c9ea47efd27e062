// The copies of sources in a trace's files/.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdbool.h>

struct source_copier {
    const char *folder;
    // Gets one line for each source that cannot be copied. May be NULL.
    void (*warn)(void *context, const char *message);
    void *warn_context;
    // Adds a source's text to `out`, or returns false. If this is NULL, it is read from its path.
    bool (*read)(void *context, const char *path, struct buffer *out);
    void *read_context;
};

// The path under which a trace has a source: absolute, plain, and valid UTF-8. The caller frees it.
char *source_spelling(const char *path);

// Leaves a copy that is there already as it is. Fails only if the disk does.
MUST_USE struct error *source_copy(const struct source_copier *copier, const char *original,
                                   const char *spelling);
