// Memory as a log knows it: some bytes, and the regions that some addresses lie in. The writer has
// all of it, to tell what is new. A reader has what it has met since it began to read.
#pragma once
#include "base/map.h"
#include "log/intervals.h"

enum { LOG_PAGE_BITS = 12, LOG_PAGE_SIZE = 1 << LOG_PAGE_BITS };
enum { LINE_SIZE = 64, PAGE_LINES = LOG_PAGE_SIZE / LINE_SIZE };
enum { LARGEST_PAGED_REGION = 16 * LOG_PAGE_SIZE, PAGE_CACHE_SIZE = 256 };

// A word of a mask has a bit for each byte of one line.
struct page_bytes {
    uint8_t bytes[LOG_PAGE_SIZE]; // 0 where they are not known
    uint64_t known[PAGE_LINES];
    uint64_t marks[PAGE_LINES]; // the owner's
    uint64_t forgotten[];       // likewise, if it has asked for them
};

struct page {
    uint64_t number;
    struct page_bytes *data; // NULL until a byte is known
    interval_list regions;
    // The rest is the owner's.
    union {
        struct {
            uint32_t block; // one more than that which has the page's latest record, or 0
            uint32_t chain_length, chain_size;
            bool is_changed;
        } stored;
        struct {
            uint64_t regions_changed_at;
            struct deferred_writes *deferred; // if so, it has no data and is not complete
            bool is_complete;                 // it has all that earlier chunks said of it
        } read;
    };
};

// All zeros is empty.
struct pages {
    struct map by_number;
    bool notes_forgotten;
    interval_list large; // regions that would take too many pages; a page's own list comes first
    struct page *cache[PAGE_CACHE_SIZE];
};

struct page *pages_search(struct pages *pages, uint64_t number);

// NULL if there is none.
static inline struct page *pages_find(struct pages *pages, uint64_t number)
{
    struct page *page = pages->cache[number % PAGE_CACHE_SIZE];
    return page && page->number == number ? page : pages_search(pages, number);
}

struct page *pages_add(struct pages *pages, uint64_t number);

static inline struct page *pages_get(struct pages *pages, uint64_t number)
{
    struct page *page = pages_find(pages, number);
    return page ? page : pages_add(pages, number);
}

struct page_bytes *page_add_data(const struct pages *pages, struct page *page);

static inline struct page_bytes *page_data(const struct pages *pages, struct page *page)
{
    return page->data ? page->data : page_add_data(pages, page);
}

// Calls `visit` for each page that exists of [start, end), in no order.
void pages_visit(struct pages *pages, uint64_t start, uint64_t end,
                 void (*visit)(void *context, struct page *page), void *context);

// NULL if nothing is known. `page` is that of the address, or NULL.
static inline const struct interval *pages_region(const struct pages *pages,
                                                  const struct page *page, uint64_t address)
{
    const struct interval *found = page ? intervals_find(&page->regions, address) : NULL;
    return found && found->region.kind != REGION_CLEARED ? found
                                                         : intervals_find(&pages->large, address);
}

// `changed` is called for each page that gets a part of it, which is none if it is large.
void pages_set_region(struct pages *pages, const struct interval *interval,
                      void (*changed)(void *context, struct page *page), void *context);

// Leaves them empty.
void pages_free(struct pages *pages);

// The bits for `size` bytes at `offset`, which lie in one line. `size` is not 0.
static inline uint64_t line_mask(size_t offset, size_t size)
{
    return UINT64_MAX >> (LINE_SIZE - size) << offset % LINE_SIZE;
}

// How many of `size` bytes at `offset` lie in its line, or its page.
static inline size_t part_in_line(size_t offset, size_t size)
{
    size_t room = LINE_SIZE - offset % LINE_SIZE;
    return size < room ? size : room;
}

static inline size_t part_in_page(uint64_t address, uint64_t size)
{
    size_t room = LOG_PAGE_SIZE - address % LOG_PAGE_SIZE;
    return size < room ? size : room;
}

static inline bool mask_has_all(const uint64_t *mask, size_t offset, size_t size)
{
    for (size_t part; size; offset += part, size -= part) {
        part = part_in_line(offset, size);
        if (~mask[offset / LINE_SIZE] & line_mask(offset, part))
            return false;
    }
    return true;
}

static inline bool mask_has(const uint64_t *mask, size_t offset)
{
    return mask[offset / LINE_SIZE] >> offset % LINE_SIZE & 1;
}

static inline void mask_set(uint64_t *mask, size_t offset, size_t size)
{
    for (size_t part; size; offset += part, size -= part) {
        part = part_in_line(offset, size);
        mask[offset / LINE_SIZE] |= line_mask(offset, part);
    }
}

static inline bool mask_has_any(const uint64_t *mask, size_t offset, size_t size)
{
    for (size_t part; size; offset += part, size -= part) {
        part = part_in_line(offset, size);
        if (mask[offset / LINE_SIZE] & line_mask(offset, part))
            return true;
    }
    return false;
}

static inline void mask_clear(uint64_t *mask, size_t offset, size_t size)
{
    for (size_t part; size; offset += part, size -= part) {
        part = part_in_line(offset, size);
        mask[offset / LINE_SIZE] &= ~line_mask(offset, part);
    }
}

// The first offset from `at` on whose bit is as wanted, or the size of a page.
static inline size_t mask_next(const uint64_t *mask, size_t at, bool is_set)
{
    for (; at < LOG_PAGE_SIZE; at += LINE_SIZE - at % LINE_SIZE) {
        uint64_t rest = (is_set ? mask[at / LINE_SIZE] : ~mask[at / LINE_SIZE]) >> at % LINE_SIZE;
        if (rest)
            return at + (size_t)__builtin_ctzll(rest);
    }
    return LOG_PAGE_SIZE;
}
