#include "log/page_store.h"

#include "base/alloc.h"
#include "log/chunk.h"

// A reader unpacks a whole block for one record.
enum { BLOCK_SIZE = 32 << 10, LINK_COST = LOG_PAGE_SIZE / LONGEST_PAGE_CHAIN, REGION_COST = 8 };

static size_t cost_of(const struct page *page, bool only_changes)
{
    size_t cost = 0;
    for (size_t i = 0; page->data && i < PAGE_LINES; i++)
        cost += (size_t)__builtin_popcountll(only_changes ? page->data->marks[i]
                                                          : page->data->known[i]);
    vector_each(interval, &page->regions)
        cost += interval->is_new || !only_changes ? REGION_COST : 0;
    return cost;
}

// A run is of bytes, or of what has been forgotten. A search for a write needs to know which bytes
// of a whole record are older than its chunk.
static void put_runs(struct buffer *out, const struct page_bytes *data, const uint64_t *mask)
{
    for (size_t end = 0, start; (start = mask_next(mask, end, true)) < LOG_PAGE_SIZE;) {
        bool is_known = mask_has(data->known, start), is_new = mask_has(data->marks, start);
        put_number(out, start - end);
        end = MIN(mask_next(mask, start, false), mask_next(data->known, start, !is_known));
        end = MIN(end, mask_next(data->marks, start, !is_new));
        put_number(out, (end - start) * RUN_FLAGS + (is_known ? 0 : RUN_IS_FORGOTTEN) +
                            (is_new ? 0 : RUN_IS_OLD));
        buffer_add(out, data->bytes + start, is_known ? end - start : 0);
    }
}

static void put_record(struct buffer *out, struct page *page, uint32_t block, struct buffer *body)
{
    size_t chain_size = page->stored.chain_size + cost_of(page, true) + LINK_COST;
    bool is_whole = !page->stored.block || page->stored.chain_length + 1 == LONGEST_PAGE_CHAIN ||
                    chain_size >= cost_of(page, false);
    body->size = 0;
    put_number(body, is_whole ? 0 : block + 1 - page->stored.block);
    intervals_put(body, &page->regions, page->number << LOG_PAGE_BITS, !is_whole);
    if (page->data) {
        uint64_t mask[PAGE_LINES];
        for (size_t i = 0; i < PAGE_LINES; i++)
            mask[i] = page->data->marks[i] | (is_whole ? page->data->known[i] : 0);
        put_runs(body, page->data, mask);
        memset(page->data->marks, 0, sizeof(page->data->marks));
    }
    put_bytes(out, body->bytes, body->size);
    page->stored.block = block + 1;
    page->stored.chain_length = is_whole ? 0 : page->stored.chain_length + 1;
    page->stored.chain_size = is_whole ? 0 : (uint32_t)chain_size;
    page->stored.is_changed = false;
}

static int compare_pages(const void *a, const void *b)
{
    return COMPARE((*(struct page *const *)a)->number, (*(struct page *const *)b)->number);
}

static void pack_blocks(struct page_store *store, struct buffer *out)
{
    AUTO_BUFFER struct buffer block = { 0 }, body = { 0 };
    uint64_t number = 0;
    vector_sort(&store->changed, compare_pages);
    vector_each(page, &store->changed) {
        put_number(&block, (*page)->number - number);
        put_record(&block, *page, store->block_count, &body);
        number = (*page)->number;
        if (block.size < BLOCK_SIZE && page != vector_last(&store->changed))
            continue;
        chunk_pack(out, (struct chunk_header){ .kind = CHUNK_PAGES }, &block);
        store->block_count++;
        number = block.size = 0;
    }
}

static void pack_list(const struct page_store *store, enum chunk_kind kind, struct buffer *out)
{
    AUTO_BUFFER struct buffer list = { 0 };
    uint64_t number = 0, block = 0;
    vector_each(page, &store->changed) {
        put_number(&list, (*page)->number - number);
        put_difference(&list, (*page)->stored.block - 1, block);
        number = (*page)->number;
        block = (*page)->stored.block - 1;
    }
    chunk_pack(out, (struct chunk_header){ .kind = kind }, &list);
}

void page_store_pack(struct page_store *store, const struct pages *pages, struct buffer *out)
{
    pack_blocks(store, out);
    store->listed_pages += store->changed.count;
    bool lists_all = ++store->lists == MOST_CHANGED_PAGE_LISTS ||
                     store->listed_pages > 4 * pages->by_number.count;
    if (lists_all) {
        store->changed.count = store->lists = store->listed_pages = 0;
        map_each(entry, &pages->by_number)
            if (((struct page *)entry->value)->stored.block)
                vector_push(&store->changed, entry->value);
        vector_sort(&store->changed, compare_pages);
    }
    pack_list(store, lists_all ? CHUNK_ALL_PAGES : CHUNK_CHANGED_PAGES, out);
    store->changed.count = 0;
}

void page_store_free(struct page_store *store)
{
    vector_free(&store->changed);
}
