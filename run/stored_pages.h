// Memory as it was at the start of one chunk, page by page. See log/page_store.h.
#pragma once
#include "log/pages.h"
#include "run/log_file.h"
#include "values/walk/ranges.h"

enum { KEPT_BLOCKS = 64 };

// Set `file`; the rest starts as zeros.
struct stored_pages {
    struct log_file *file;
    size_t chunk;      // the one whose start `blocks` is for
    struct map blocks; // by page: one more than the block with its latest record
    struct unpacked_block {
        size_t number; // one more
        struct buffer bytes;
    } unpacked[KEPT_BLOCKS];
};

// Sets *is_stored to whether any chunk before this one has said something of the page.
MUST_USE struct error *stored_pages_has(struct stored_pages *stored, size_t chunk, uint64_t number,
                                        bool *is_stored);

// Adds to the page what it does not know, and that chunk has started with.
MUST_USE struct error *stored_pages_fill(struct stored_pages *stored, size_t chunk,
                                         const struct pages *pages, struct page *page);

// Sets *changes unless that chunk is sure to have no fact in the range.
MUST_USE struct error *stored_pages_change(struct stored_pages *stored, size_t chunk,
                                           struct readable_range range, bool *changes);

void stored_pages_free(struct stored_pages *stored);
