// The words and signs of a line of source, without its comments.
#pragma once
#include "model/source_text.h"

#include <stdbool.h>

struct code_token {
    const char *text;
    size_t size;
};

// Takes a word, a literal or one other character off the front of `rest`; size 0 at its end.
// *in_comment carries a block comment over to the next line.
struct code_token code_token_next(struct source_line *rest, bool *in_comment);

// Whether it has nothing but a closing brace.
bool code_is_brace(struct source_line line);
bool code_has_call(struct source_line line, const char *function);
