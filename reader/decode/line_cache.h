// The latest few Value events of each variable, as text and decoded. Most Values repeat one of
// them byte for byte, and need no parsing. An entry is a variable's `slot`.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"
#include "model/value.h"

enum { LINES_PER_VARIABLE = 4 };

struct cached_line {
    const char *text;
    size_t size;    // 0 while it holds nothing
    uint64_t round; // the latest in which it was used
    struct variable variable;
    struct arena arena; // holds the text and the value
};

struct cached_lines {
    struct cached_line *latest_first[LINES_PER_VARIABLE];
};

// All zeros is an empty cache.
struct line_cache {
    VECTOR(struct cached_lines) by_id;
    size_t memory;
    uint32_t slots;
    uint64_t round, version;
};

// What is found or stored stays valid until the next round.
void line_cache_next_round(struct line_cache *cache);

// The entry whose text the `size` bytes at `text` start with, or NULL.
const struct cached_line *line_cache_find(struct line_cache *cache, size_t variable_id,
                                          const char *text, size_t size);

// An emptied entry for a line of that size, or NULL. Decode into its arena, and then store or
// abandon it.
struct cached_line *line_cache_claim(struct line_cache *cache, size_t variable_id, size_t size);
void line_cache_store(struct line_cache *cache, struct cached_line *line, const char *text,
                      size_t size, struct variable *variable);
void line_cache_abandon(struct line_cache *cache, const struct cached_line *line);

void line_cache_free(struct line_cache *cache);
