// The contents of CHUNK_LINES: the functions of a program and their lines, whether they ran or not.
// It starts with the number of functions that are left out, and these entries follow.
#pragma once
#include "base/vector.h"
#include "log/codec.h"

// The lines that one function has in one file. The texts are not terminated.
struct code_lines {
    struct cursor path;
    struct cursor name; // empty if the function is defined in another file, or takes no steps
    uint32_t line;      // of its declaration
    VECTOR(uint32_t) lines;
};

// `previous` is the path of the entry before, or empty.
void code_lines_put(struct buffer *out, const struct code_lines *entry, struct cursor previous);

// `entry` is all zeros, or holds the one before. Returns false at the end, or if the cursor fails.
bool code_lines_take(struct cursor *cursor, struct code_lines *entry);
