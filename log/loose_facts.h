// The facts that come between two visits: what was written, what a scan has found, and what is no
// longer known. Each takes effect with the next event.
#pragma once
#include "log/mirror.h"
#include "values/walk/walker.h"

// A store of 1, 2, 4 or 8 bytes. It holds only as many of them, from the first, as have changed.
// Returns false, and does nothing, for any other, or one that spans two lines.
static inline bool loose_put_short_write(struct mirror *mirror, const struct fact_context *context,
                                         uint64_t address, size_t size, uint64_t value)
{
    size_t offset = address % LOG_PAGE_SIZE;
    if (size > sizeof(value) || size & (size - 1) || offset % LINE_SIZE + size > LINE_SIZE)
        return false;
    struct page *page = pages_get(&mirror->pages, address >> LOG_PAGE_BITS);
    struct page_bytes *data = page_data(&mirror->pages, page);
    // The word may reach into the masks behind the bytes, which it leaves as they are.
    loose_word *word = (loose_word *)(data->bytes + offset);
    uint64_t mask = line_mask(offset, size),
             change = (*word ^ value) & UINT64_MAX >> (64 - 8 * size);
    size_t count = ~data->known[offset / LINE_SIZE] & mask
                       ? size
                       : (size_t)(71 - __builtin_clzll(change | 1)) / 8;
    *word ^= change;
    data->known[offset / LINE_SIZE] |= mask;
    data->marks[offset / LINE_SIZE] |= mask;
    page_store_note(&mirror->store, page);

    bool in_frame = is_in_frame(context, address);
    uint64_t base =
        in_frame ? context->frame_address : mirror_take_base(mirror, context->chunk, address);
    uint8_t *start = (uint8_t *)buffer_reserve(context->out, 1 + LONGEST_NUMBER + sizeof(value));
    *start = (uint8_t)(OP_SHORT_WRITE + (in_frame ? WRITE_IN_FRAME : 0) + size - 1 + count - 1);
    uint8_t *at = number_at(start + 1, zigzag(address - base));
    *(loose_word *)at = value;
    context->out->size += (size_t)(at - start) + count;
    return true;
}

// The bytes lie in one page. Without any, it tells only where a write went, and may be of any size.
void loose_put_fact(struct mirror *mirror, const struct fact_context *context,
                    const struct memory_read *fact, enum fact_source source);

// What a scan has read of one page.
struct scanned_page {
    uint64_t address;
    const uint8_t *bytes;
    uint64_t wanted[PAGE_LINES];    // these are to become known, if they are not yet
    uint64_t looked_at[PAGE_LINES]; // the known bytes that are compared
    uint64_t given[PAGE_LINES];     // of those that become known, these count as changed
    enum fact_source source;        // of the changes
};

// Returns the address of the first known byte that differs, or 0.
uint64_t loose_compare(struct mirror *mirror, const struct fact_context *context,
                       const struct scanned_page *page);

// Nothing is known of these bytes any more, and their range is plain.
void loose_forget(struct mirror *mirror, const struct fact_context *context, uint64_t start,
                  uint64_t end);

// Adds an operation if it is new.
void loose_put_range(struct mirror *mirror, struct buffer *out, struct special_range range);
