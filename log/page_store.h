// What lets a reader start at any chunk: at the end of each, the pages that it has changed are
// stored apart. A page's record holds its changes and names its previous one, until such a chain
// would cost more than the whole page. Lists tell where the latest record of each page is.
#pragma once
#include "log/pages.h"

// All zeros has stored nothing.
struct page_store {
    VECTOR(struct page *) changed;
    uint32_t block_count;
    size_t lists, listed_pages; // since the latest list of all
};

// The owner has set the `marks` of the bytes that it changed, or `is_new` in regions.
static inline void page_store_note(struct page_store *store, struct page *page)
{
    if (page->stored.is_changed)
        return;
    page->stored.is_changed = true;
    vector_push(&store->changed, page);
}

// Adds the chunks for all changes since the last call.
void page_store_pack(struct page_store *store, const struct pages *pages, struct buffer *out);

void page_store_free(struct page_store *store);
