// Telling UTF-8 from other bytes, and making any bytes safe to show.
#pragma once
#include "base/buffer.h"

// The length of the well-formed character that `bytes` starts with, or 0 if there is none.
size_t utf8_length(const char *bytes, size_t size);

// `size` without a character at the end that lacks its last bytes.
size_t utf8_whole_prefix(const char *bytes, size_t size);

// Adds the text with control characters and stray bytes spelt out, as \n and \xFF.
void utf8_add_printable(struct buffer *out, const char *bytes, size_t size);

enum { UTF8_SPELT_SIZE = 4 };

// A stored trace holds a byte that is not UTF-8 as the text \xFF. Returns the byte whose spelling
// `text` starts with, or 0.
unsigned char utf8_spelt_byte(const char *text, size_t size);

// Cuts what was added since `start` to the width of `most` bytes, with an ellipsis.
void utf8_shorten(struct buffer *out, size_t start, size_t most);
