// A source file, split into lines as compilers count them: behind LF, CR LF, and a lone CR.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"
#include "model/source_text.h"

// Starts as zeros. Fill `text`, and then split it.
struct source_lines {
    struct buffer text;
    VECTOR(size_t) starts; // with one more for the end; empty until it is split
};

void source_lines_split(struct source_lines *lines);
struct source_line source_lines_at(const struct source_lines *lines, uint32_t line);
void source_lines_free(struct source_lines *lines);
