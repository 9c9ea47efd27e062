// Pieces of JSON, by hand. Hot code reserves room once with json_begin(), writes through a plain
// pointer, and gives that back to json_end().
#pragma once
#include "base/buffer.h"
#include "model/number_text.h"

// Holds the fixed text and the numbers of any one event or value.
enum { JSON_ROOM = 256 };

static inline char *json_begin(struct buffer *out)
{
    return buffer_reserve(out, JSON_ROOM);
}

static inline void json_end(struct buffer *out, const char *end)
{
    out->size = (size_t)(end - out->bytes);
}

// For a literal, this compiles to a few stores.
__attribute__((always_inline)) static inline char *json_put(char *at, const char *text)
{
    return mempcpy(at, text, strlen(text));
}

// Adds `prefix`, which is short, and a number.
__attribute__((always_inline)) static inline void
json_add_number(struct buffer *out, const char *prefix, uint64_t number)
{
    json_end(out, unsigned_text(json_put(json_begin(out), prefix), number));
}

// Adds what goes between a string's quotes. A byte that is not UTF-8 becomes the visible \xFF.
void json_add_escaped(struct buffer *out, const char *bytes, size_t size);

// The same in quotes. NULL is an empty string.
void json_add_string(struct buffer *out, const char *text);

// The text that a reader gets back from json_add_string(). The caller frees it.
char *json_spelling(const char *text);
