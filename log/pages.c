#include "log/pages.h"

#include "base/alloc.h"

struct page *pages_search(struct pages *pages, uint64_t number)
{
    struct page *page = map_get(&pages->by_number, number);
    if (page)
        pages->cache[number % PAGE_CACHE_SIZE] = page;
    return page;
}

struct page *pages_add(struct pages *pages, uint64_t number)
{
    struct page *page = NEW(struct page);
    page->number = number;
    map_put(&pages->by_number, number, page);
    return pages->cache[number % PAGE_CACHE_SIZE] = page;
}

struct page_bytes *page_add_data(const struct pages *pages, struct page *page)
{
    size_t more = pages->notes_forgotten ? sizeof(page->data->known) : 0;
    return page->data = alloc_zeroed(1, sizeof(*page->data) + more);
}

void pages_visit(struct pages *pages, uint64_t start, uint64_t end,
                 void (*visit)(void *context, struct page *page), void *context)
{
    uint64_t first = start >> LOG_PAGE_BITS, last = (end - 1) >> LOG_PAGE_BITS;
    if (last - first > pages->by_number.capacity) {
        map_each(entry, &pages->by_number)
            if (entry->key >= first && entry->key <= last)
                visit(context, entry->value);
        return;
    }
    for (uint64_t number = first; number <= last; number++) {
        struct page *page = pages_find(pages, number);
        if (page)
            visit(context, page);
    }
}

void pages_set_region(struct pages *pages, const struct interval *interval,
                      void (*changed)(void *context, struct page *page), void *context)
{
    if (interval->to - interval->from > LARGEST_PAGED_REGION) {
        intervals_set(&pages->large, interval);
        return;
    }
    for (struct interval part = *interval; part.from < interval->to; part.from = part.to) {
        struct page *page = pages_get(pages, part.from >> LOG_PAGE_BITS);
        part.to = part.from + part_in_page(part.from, interval->to - part.from);
        intervals_set(&page->regions, &part);
        changed(context, page);
    }
}

void pages_free(struct pages *pages)
{
    map_each(entry, &pages->by_number) {
        struct page *page = entry->value;
        free(page->data);
        vector_free(&page->regions);
        free(page);
    }
    map_free(&pages->by_number);
    vector_free(&pages->large);
    *pages = (struct pages){ .notes_forgotten = pages->notes_forgotten };
}
