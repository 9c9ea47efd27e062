// A stream that remembers its first failure.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdio.h>

struct text_output {
    FILE *file;
    struct buffer text; // not written yet
    int errnum;
};

// Writes `text` in one piece, and empties it.
void text_output_write(struct text_output *output);

MUST_USE struct error *text_output_finish(struct text_output *output);
