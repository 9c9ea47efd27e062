// Where a sink finds the text of source lines.
#pragma once
#include "model/catalog.h"

struct source_line {
    const char *text; // any bytes, without the line's end; NULL if there is no such line or file
    size_t size;
};

// A line stays valid until one of another file is asked for.
struct source_text {
    struct source_line (*line)(void *context, const struct source_file *file, uint32_t line);
    void *context;
};

static inline struct source_line source_line(const struct source_text *sources,
                                             const struct source_file *file, uint32_t line)
{
    return sources->line(sources->context, file, line);
}
