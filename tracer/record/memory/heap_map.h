// The blocks that the allocator has made, and those that it has freed and not yet used again.
#pragma once
#include "base/map.h"
#include "base/vector.h"
#include "log/pages.h"

// Lines are one more than the number of their site, or 0.
struct heap_block {
    uint64_t start, size;
    uint64_t stamp;         // orders its latest change among those of all blocks
    uint32_t maker, freer;  // lines
    uint32_t earlier_freer; // of the block that had its address before
    uint32_t type;          // one more than the index of its shape, or 0
    bool is_live;
    bool is_untouched;    // no write to it has been seen
    bool is_logged_fresh; // the log calls it REGION_IS_FRESH
};

// Blocks start at multiples of this, and glibc puts no two into one.
enum { GRANULE = 16, PAGE_GRANULES = LOG_PAGE_SIZE / GRANULE, HEAP_PAGE_CACHE = 256 };

struct heap_page {
    uint64_t number;
    uint32_t blocks[PAGE_GRANULES]; // indexes, of which some are out of date
};

// All zeros is empty. A block moves when another is added.
struct heap_map {
    VECTOR(struct heap_block) small; // the first is none
    VECTOR(uint32_t) spare;
    VECTOR(struct heap_block) large; // sorted
    struct map pages;
    struct heap_page *cache[HEAP_PAGE_CACHE];
};

struct heap_page *heap_map_search_page(struct heap_map *map, uint64_t number);

static inline struct heap_page *heap_map_page(struct heap_map *map, uint64_t address)
{
    struct heap_page *page = map->cache[(address >> LOG_PAGE_BITS) % HEAP_PAGE_CACHE];
    return page && page->number == address >> LOG_PAGE_BITS
               ? page
               : heap_map_search_page(map, address >> LOG_PAGE_BITS);
}

// The first large block that ends behind the address, or the end of their list.
size_t heap_map_search_large(const struct heap_map *map, uint64_t address);

static inline uint64_t block_end(const struct heap_block *block)
{
    return block->start + block->size;
}

// The block that holds the address, or starts there; or NULL.
static inline struct heap_block *heap_map_find(struct heap_map *map, uint64_t address)
{
    const struct heap_page *page = heap_map_page(map, address);
    struct heap_block *block =
        page ? &map->small.items[page->blocks[address % LOG_PAGE_SIZE / GRANULE]] : NULL;
    if (block && (address - block->start < block->size || address == block->start))
        return block;
    size_t at = map->large.count ? heap_map_search_large(map, address) : 0;
    return at < map->large.count && map->large.items[at].start <= address ? &map->large.items[at]
                                                                          : NULL;
}

// The nearest live block that ends at or before the address, or starts behind it, within reach.
struct heap_block *heap_map_before(struct heap_map *map, uint64_t address, uint64_t reach);
struct heap_block *heap_map_behind(struct heap_map *map, uint64_t address, uint64_t reach);

// In place of whatever it overlaps.
struct heap_block *heap_map_add(struct heap_map *map, const struct heap_block *block);
void heap_map_remove(struct heap_map *map, uint64_t start, uint64_t end);

// Calls `visit` for each live block that has a byte in the page at this address, or starts there.
void heap_map_visit_page(struct heap_map *map, uint64_t address,
                         void (*visit)(void *context, struct heap_block *block), void *context);

// `to` must be empty.
void heap_map_copy(const struct heap_map *from, struct heap_map *to);
// Leaves it empty.
void heap_map_free(struct heap_map *map);
