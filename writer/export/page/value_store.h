// A page's values. A number or a short text stands where it is used. Anything larger is a node that
// is stored once, so a struct that changes in one member costs little more than that member.
// viewer/data/value-store.js reads them.
#pragma once
#include "writer/export/page/contents.h"

// Set `contents`; the rest starts as zeros.
struct value_store {
    struct page_contents *contents;
    struct buffer nodes;
    uint32_t *known; // nodes, by their hash
    struct buffer text;
};

void value_store_add(struct value_store *store, const struct value *value, struct buffer *out);
void value_store_free(struct value_store *store);
