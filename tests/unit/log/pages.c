#include "log/pages.h"

#include "log/page_store.h"
#include "tests/unit/log/open_chunks.h"
#include "tests/unit/unit.h"

TEST(a_mask_has_just_the_bytes_that_were_set)
{
    for (uint64_t round = 0, seed = 1; round < 2000; round++) {
        uint64_t mask[PAGE_LINES] = { 0 };
        size_t a = unit_random(&seed) % 200, a_end = a + 1 + unit_random(&seed) % 150;
        size_t b = unit_random(&seed) % 200, b_end = b + 1 + unit_random(&seed) % 150;
        mask_set(mask, a, a_end - a);
        ck_assert(mask_has(mask, b) == (b >= a && b < a_end) &&
                  mask_has_all(mask, b, b_end - b) == (b >= a && b_end <= a_end) &&
                  mask_has_any(mask, b, b_end - b) == (b < a_end && a < b_end));
    }
}

TEST(pages_that_share_a_place_in_the_cache_stay_apart)
{
    struct pages pages = { 0 };
    struct page *first = pages_get(&pages, 3), *second = pages_get(&pages, 3 + PAGE_CACHE_SIZE);
    ck_assert_ptr_ne(first, second);
    ck_assert_ptr_eq(pages_find(&pages, 3), first);
    ck_assert_ptr_eq(pages_get(&pages, 3 + PAGE_CACHE_SIZE), second);
    ck_assert_ptr_null(pages_find(&pages, 3 + 2 * PAGE_CACHE_SIZE));
    pages_free(&pages);
    ck_assert_ptr_null(pages_find(&pages, 3 + PAGE_CACHE_SIZE));
}

static void count_page(void *count, struct page *page)
{
    (void)page;
    ++*(size_t *)count;
}

// Returns the number of pages that it has changed.
static size_t set_region(struct pages *pages, uint64_t from, uint64_t to, uint8_t kind)
{
    size_t count = 0;
    pages_set_region(pages, &(struct interval){ from, to, { from, to, .kind = kind }, true },
                     count_page, &count);
    return count;
}

static int kind_at(struct pages *pages, uint64_t address)
{
    const struct interval *found =
        pages_region(pages, pages_find(pages, address >> LOG_PAGE_BITS), address);
    return found ? found->region.kind : REGION_UNKNOWN;
}

TEST(a_page_speaks_before_a_large_region_until_it_is_cleared)
{
    struct pages pages = { 0 };
    ck_assert_uint_eq(set_region(&pages, 0x1ff0, 0x3010, REGION_FREED), 3);
    ck_assert_uint_eq(set_region(&pages, 0x1000, 0x1001 + LARGEST_PAGED_REGION, REGION_HEAP), 0);
    ck_assert_int_eq(kind_at(&pages, 0xfff), REGION_UNKNOWN);
    ck_assert_int_eq(kind_at(&pages, 0x1fef), REGION_HEAP);
    ck_assert_int_eq(kind_at(&pages, 0x300f), REGION_FREED);
    set_region(&pages, 0x3000, 0x4000, REGION_CLEARED);
    ck_assert_int_eq(kind_at(&pages, 0x300f), REGION_HEAP);
    ck_assert_int_eq(kind_at(&pages, 0x2fff), REGION_FREED);
    pages_free(&pages);
}

static void change(struct page_store *store, struct page *page, size_t size)
{
    mask_set(page_data(&(struct pages){ 0 }, page)->known, 0, size);
    mask_set(page->data->marks, 0, size);
    page_store_note(store, page);
}

// In each chunk, so many bytes of a full page change, and many other pages stay as they are.
static open_chunks store_changes(size_t size, size_t rounds)
{
    struct pages pages = { 0 };
    struct page_store store = { 0 };
    AUTO_BUFFER struct buffer log = { 0 };
    buffer_add(&log, &(struct log_start){ 0 }, sizeof(struct log_start));
    for (uint64_t number = 2; number < 100; number++)
        change(&store, pages_get(&pages, number), 1);
    for (size_t round = 0; round < rounds; round++) {
        change(&store, pages_get(&pages, 1), round ? size : LOG_PAGE_SIZE);
        page_store_pack(&store, &pages, &log);
    }
    page_store_free(&store);
    pages_free(&pages);
    return open_chunks_of(&log);
}

static size_t longest_chain(size_t size)
{
    AUTO_CHUNKS open_chunks chunks = store_changes(size, 3 * LONGEST_PAGE_CHAIN);
    size_t longest = 0, length = 0;
    vector_each(chunk, &chunks) {
        if (chunk->header.kind != CHUNK_PAGES)
            continue;
        struct cursor cursor = cursor_over(chunk->contents.bytes, chunk->contents.size);
        ck_assert_uint_eq(take_number(&cursor), 1);
        struct cursor record = take_part(&cursor);
        bool is_whole = !take_number(&record);
        ck_assert_uint_eq(cursor_left(&record) / 16, (is_whole ? LOG_PAGE_SIZE : size) / 16);
        length = is_whole ? 1 : length + 1;
        longest = length > longest ? length : longest;
    }
    return longest;
}

TEST(a_chain_of_changes_ends_at_its_bound_or_once_it_costs_a_whole_page)
{
    ck_assert_uint_eq(longest_chain(1), LONGEST_PAGE_CHAIN);
    ck_assert_uint_eq(longest_chain(LOG_PAGE_SIZE / 4), 4);
    ck_assert_uint_eq(longest_chain(LOG_PAGE_SIZE), 1);
}

TEST(a_list_of_all_pages_comes_before_too_many_lists_of_changes)
{
    AUTO_CHUNKS open_chunks chunks = store_changes(1, 3 * MOST_CHANGED_PAGE_LISTS);
    size_t in_a_row = 0, lists = 0;
    vector_each(chunk, &chunks) {
        lists += chunk->header.kind != CHUNK_PAGES;
        in_a_row += chunk->header.kind == CHUNK_CHANGED_PAGES;
        in_a_row = chunk->header.kind == CHUNK_ALL_PAGES ? 0 : in_a_row;
        ck_assert_uint_le(in_a_row, MOST_CHANGED_PAGE_LISTS);
    }
    ck_assert_uint_eq(lists, 3 * MOST_CHANGED_PAGE_LISTS);
}
