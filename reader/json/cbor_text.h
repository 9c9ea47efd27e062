// Turns a series of CBOR items into the elements of a JSON array.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"

#include <stdbool.h>
#include <stdint.h>

struct open_item {
    uint64_t done, count; // a map's keys and values count alike
    bool is_map;
};

// All zeros is in front of the first item.
struct cbor_text {
    struct buffer *out;
    VECTOR(struct open_item) open;
    bool has_items;
    bool has_failed; // on what is no CBOR, or has no JSON
};

// Adds the text of as many of the bytes as it can, and returns how many those are. The others
// must come again, with more behind them.
size_t cbor_text_add(struct cbor_text *text, const void *bytes, size_t size, struct buffer *out);

void cbor_text_free(struct cbor_text *text);
