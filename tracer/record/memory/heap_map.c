#include "tracer/record/memory/heap_map.h"

#include "base/alloc.h"
#include "base/assertion.h"

#include <sys/param.h>

enum { LARGEST_SMALL = 16 * LOG_PAGE_SIZE };

struct heap_page *heap_map_search_page(struct heap_map *map, uint64_t number)
{
    struct heap_page *page = map_get(&map->pages, number);
    if (page)
        map->cache[number % HEAP_PAGE_CACHE] = page;
    return page;
}

size_t heap_map_search_large(const struct heap_map *map, uint64_t address)
{
    size_t low = 0, high = map->large.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (block_end(&map->large.items[middle]) > address)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

struct heap_block *heap_map_before(struct heap_map *map, uint64_t address, uint64_t reach)
{
    for (uint64_t at = address / GRANULE * GRANULE; at && address - at <= reach + GRANULE;
         at -= GRANULE) {
        struct heap_block *block = heap_map_find(map, at);
        if (block && block->is_live)
            return block_end(block) <= address ? block : NULL;
    }
    return NULL;
}

struct heap_block *heap_map_behind(struct heap_map *map, uint64_t address, uint64_t reach)
{
    for (uint64_t at = address / GRANULE * GRANULE + GRANULE; at - address <= reach;
         at += GRANULE) {
        struct heap_block *block = heap_map_find(map, at);
        if (block && block->is_live)
            return block;
    }
    return NULL;
}

// A block is removed when the granule that it starts in is overwritten. Its other granules keep a
// stale index, which lookups detect by the block's bounds.
static void fill_granules(struct heap_map *map, struct heap_page *page, uint64_t start,
                          uint64_t end, uint32_t index)
{
    uint64_t base = page->number << LOG_PAGE_BITS;
    for (uint64_t at = MAX(start, base) / GRANULE * GRANULE; at < MIN(end, base + LOG_PAGE_SIZE);
         at += GRANULE) {
        uint32_t *cell = &page->blocks[at % LOG_PAGE_SIZE / GRANULE];
        if (*cell && *cell != index && map->small.items[*cell].start == at) {
            map->small.items[*cell] = (struct heap_block){ 0 };
            vector_push(&map->spare, *cell);
        }
        *cell = index;
    }
}

static void remove_large(struct heap_map *map, uint64_t start, uint64_t end,
                         const struct heap_block *added)
{
    size_t first = heap_map_search_large(map, start), last = first;
    while (last < map->large.count && map->large.items[last].start < end)
        last++;
    if (first < last || added)
        vector_splice(&map->large, first, last, added ? added : map->large.items, added != NULL);
}

void heap_map_remove(struct heap_map *map, uint64_t start, uint64_t end)
{
    remove_large(map, start, end, NULL);
    if ((end - start) / LOG_PAGE_SIZE > map->pages.capacity) {
        map_each(entry, &map->pages)
            fill_granules(map, entry->value, start, end, 0);
        return;
    }
    for (uint64_t at = start; at < end; at += part_in_page(at, end - at)) {
        struct heap_page *page = heap_map_page(map, at);
        if (page)
            fill_granules(map, page, start, end, 0);
    }
}

static struct heap_block *add_small(struct heap_map *map, const struct heap_block *block)
{
    uint64_t end = block->start + MAX(block->size, 1);
    if (!map->small.count)
        vector_push(&map->small, (struct heap_block){ 0 });
    uint32_t index =
        map->spare.count ? map->spare.items[--map->spare.count] : (uint32_t)map->small.count;
    *vector_at(&map->small, index) = *block;
    for (uint64_t at = block->start; at < end; at += part_in_page(at, end - at)) {
        struct heap_page *page = heap_map_page(map, at);
        if (!page) {
            page = NEW(struct heap_page);
            map_put(&map->pages, page->number = at >> LOG_PAGE_BITS, page);
        }
        fill_granules(map, page, block->start, end, index);
    }
    if (map->large.count)
        remove_large(map, block->start, end, NULL);
    return &map->small.items[index];
}

struct heap_block *heap_map_add(struct heap_map *map, const struct heap_block *block)
{
    ASSERT(block->start % GRANULE == 0);
    if (block->size <= LARGEST_SMALL)
        return add_small(map, block);
    heap_map_remove(map, block->start, block_end(block));
    remove_large(map, block->start, block_end(block), block);
    return heap_map_find(map, block->start);
}

void heap_map_visit_page(struct heap_map *map, uint64_t address,
                         void (*visit)(void *context, struct heap_block *block), void *context)
{
    const struct heap_page *page = heap_map_page(map, address);
    uint64_t end = address + LOG_PAGE_SIZE;
    for (uint64_t at = address; page && at < end; at += GRANULE) {
        struct heap_block *block = &map->small.items[page->blocks[(at - address) / GRANULE]];
        if (!block->is_live || at - block->start >= MAX(block->size, 1))
            continue;
        visit(context, block);
        at = (block->start + MAX(block->size, 1) - 1) / GRANULE * GRANULE;
    }
    for (size_t i = heap_map_search_large(map, address);
         i < map->large.count && map->large.items[i].start < end; i++)
        if (map->large.items[i].is_live)
            visit(context, &map->large.items[i]);
}

void heap_map_copy(const struct heap_map *from, struct heap_map *to)
{
    vector_each(block, &from->small)
        vector_push(&to->small, *block);
    vector_each(index, &from->spare)
        vector_push(&to->spare, *index);
    vector_each(block, &from->large)
        vector_push(&to->large, *block);
    map_each(entry, &from->pages) {
        struct heap_page *page = NEW(struct heap_page);
        *page = *(const struct heap_page *)entry->value;
        map_put(&to->pages, entry->key, page);
    }
}

void heap_map_free(struct heap_map *map)
{
    map_each(entry, &map->pages)
        free(entry->value);
    map_free(&map->pages);
    vector_free(&map->small);
    vector_free(&map->spare);
    vector_free(&map->large);
    *map = (struct heap_map){ 0 };
}
