// The program's memory at the step that a reader has reached. It holds the facts that the reader
// has passed, and fetches a page's older ones only when they are asked for.
#pragma once
#include "base/arena.h"
#include "log/range_list.h"
#include "log/special_ranges.h"
#include "log/way.h"
#include "run/stored_pages.h"
#include "values/walk/walker.h"

// All zeros is the start of a log that is read as it is written. For any other, set `stored.file`.
struct run_memory {
    struct pages pages; // the `marks` of a page tell when each of its lines has last changed
    struct stored_pages stored;
    size_t first_chunk; // at whose start the reader began
    range_list mappings, stale;
    struct log_way way;
    special_list special;
    uint64_t clock;         // counts changes
    uint64_t page_added_at; // by that clock
    struct arena deferred;  // holds the pages' deferred writes
    struct error *error;    // of a page that could not be fetched, which is then taken for unknown
};

// Forgets all, and from now on fetches what that chunk has started with.
void run_memory_restart(struct run_memory *memory, size_t chunk);

// For a page that has no data yet. `page` may be NULL.
void run_memory_set_first(struct run_memory *memory, struct page *page, uint64_t address,
                          const uint8_t *bytes, size_t size);

// The bytes lie in one page.
static inline void run_memory_set(struct run_memory *memory, uint64_t address, const uint8_t *bytes,
                                  size_t size)
{
    struct page *page = pages_find(&memory->pages, address >> LOG_PAGE_BITS);
    if (!page || !page->data) {
        run_memory_set_first(memory, page, address, bytes, size);
        return;
    }
    struct page_bytes *data = page->data;
    size_t offset = address % LOG_PAGE_SIZE;
    copy_bytes(data->bytes + offset, bytes, size);
    memory->clock++;
    for (size_t part; size; offset += part, size -= part) {
        part = part_in_line(offset, size);
        data->known[offset / LINE_SIZE] |= line_mask(offset, part);
        data->marks[offset / LINE_SIZE] = memory->clock;
    }
}

// Likewise.
void run_memory_forget(struct run_memory *memory, uint64_t address, size_t size);

void run_memory_set_region(struct run_memory *memory, const struct interval *interval);

struct page *run_memory_complete(struct run_memory *memory, uint64_t number, struct page *page);

// The page of the address, with all that is known of those bytes of it; or NULL.
static inline const struct page *run_memory_page(struct run_memory *memory, uint64_t address,
                                                 size_t size)
{
    struct page *page = pages_find(&memory->pages, address >> LOG_PAGE_BITS);
    if (page && (page->read.is_complete ||
                 (page->data && mask_has_all(page->data->known, address % LOG_PAGE_SIZE, size))))
        return page;
    return run_memory_complete(memory, address >> LOG_PAGE_BITS, page);
}

// Whether those bytes of the page, which may be NULL, are all known.
bool run_memory_knows(const struct run_memory *memory, const struct page *page, uint64_t address,
                      size_t size);

// Returns whether all of them are known. The others read as 0. `out` may be NULL.
bool run_memory_read(struct run_memory *memory, uint64_t address, void *out, uint64_t size);

// Whether optimised code owes any of them a store.
static inline bool run_memory_is_stale(const struct run_memory *memory, uint64_t address,
                                       uint64_t size)
{
    return memory->stale.count && ranges_overlap(&memory->stale, address, address + size);
}

// NULL if nothing is known. *page is that of the address, or NULL.
const struct region_fact *run_memory_region(struct run_memory *memory, uint64_t address,
                                            const struct page **ret);

void run_memory_free(struct run_memory *memory);
