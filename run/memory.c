#include "run/memory.h"

#include "base/alloc.h"

enum { MOST_DEFERRED = 12, LONGEST_DEFERRED = 8 };

// A run may write a few bytes to each of many pages that nobody asks for. Such writes wait here, as
// a page's data is forty times as large.
struct deferred_writes {
    bool is_forgotten; // all of the page, before these writes
    uint16_t count;
    struct deferred_write {
        uint16_t offset, size;
        uint8_t bytes[LONGEST_DEFERRED];
    } items[MOST_DEFERRED];
};

void run_memory_restart(struct run_memory *memory, size_t chunk)
{
    pages_free(&memory->pages);
    arena_free(&memory->deferred);
    memory->first_chunk = chunk;
    memory->pages.notes_forgotten = chunk; // or else an older record would bring them back
}

static void note_use(void *context, struct page *page)
{
    struct run_memory *memory = context;
    if (!page->read.regions_changed_at && !page->data)
        memory->page_added_at = memory->clock;
    page->read.is_complete |= !memory->first_chunk && !page->read.deferred;
    page->read.regions_changed_at = memory->clock;
}

// Nothing has read these bytes yet, so their lines need no marks.
static void apply_deferred(struct run_memory *memory, struct page *page)
{
    const struct deferred_writes *deferred = page->read.deferred;
    page->read.deferred = NULL;
    if (deferred && deferred->is_forgotten && memory->pages.notes_forgotten)
        mask_set(page_data(&memory->pages, page)->forgotten, 0, LOG_PAGE_SIZE);
    for (size_t i = 0; deferred && i < deferred->count; i++) {
        const struct deferred_write *write = &deferred->items[i];
        struct page_bytes *data = page_data(&memory->pages, page);
        memcpy(data->bytes + write->offset, write->bytes, write->size);
        mask_set(data->known, write->offset, write->size);
    }
}

static struct page_bytes *add_data(struct run_memory *memory, struct page *page)
{
    apply_deferred(memory, page);
    page->read.is_complete |= !memory->first_chunk;
    memory->page_added_at = ++memory->clock;
    return page_data(&memory->pages, page);
}

// The page has no data, and is not complete.
static struct deferred_writes *defer(struct run_memory *memory, struct page *page)
{
    memory->clock++;
    if (!page->read.deferred) {
        page->read.deferred = ARENA_NEW(&memory->deferred, struct deferred_writes);
        memory->page_added_at = memory->clock;
    }
    return page->read.deferred;
}

void run_memory_set_first(struct run_memory *memory, struct page *page, uint64_t address,
                          const uint8_t *bytes, size_t size)
{
    page = page ? page : pages_add(&memory->pages, address >> LOG_PAGE_BITS);
    struct deferred_writes *deferred = page->read.deferred;
    if (page->read.is_complete || size > LONGEST_DEFERRED ||
        (deferred && deferred->count == MOST_DEFERRED)) {
        add_data(memory, page);
        run_memory_set(memory, address, bytes, size);
        return;
    }
    deferred = defer(memory, page);
    struct deferred_write *write = &deferred->items[deferred->count++];
    *write = (struct deferred_write){ .offset = address % LOG_PAGE_SIZE, .size = (uint16_t)size };
    copy_bytes(write->bytes, bytes, size);
}

void run_memory_forget(struct run_memory *memory, uint64_t address, size_t size)
{
    struct page *page = pages_get(&memory->pages, address >> LOG_PAGE_BITS);
    // Freeing a large block forgets thousands of whole pages.
    if (!page->data && !page->read.is_complete && size == LOG_PAGE_SIZE) {
        *defer(memory, page) = (struct deferred_writes){ .is_forgotten = true };
        return;
    }
    struct page_bytes *data = page->data ? page->data : add_data(memory, page);
    size_t offset = address % LOG_PAGE_SIZE;
    memset(data->bytes + offset, 0, size);
    mask_clear(data->known, offset, size);
    if (!page->read.is_complete)
        mask_set(data->forgotten, offset, size);
    memory->clock++;
    for (size_t line = offset / LINE_SIZE; line * LINE_SIZE < offset + size; line++)
        data->marks[line] = memory->clock;
}

void run_memory_set_region(struct run_memory *memory, const struct interval *interval)
{
    memory->clock++;
    pages_set_region(&memory->pages, interval, note_use, memory);
}

struct page *run_memory_complete(struct run_memory *memory, uint64_t number, struct page *page)
{
    bool is_stored = false;
    if (page)
        apply_deferred(memory, page);
    if (memory->first_chunk && !memory->error)
        memory->error = stored_pages_has(&memory->stored, memory->first_chunk, number, &is_stored);
    if (is_stored) {
        page = pages_get(&memory->pages, number);
        memory->error =
            stored_pages_fill(&memory->stored, memory->first_chunk, &memory->pages, page);
    }
    if (page)
        page->read.is_complete = true;
    return page;
}

bool run_memory_knows(const struct run_memory *memory, const struct page *page, uint64_t address,
                      size_t size)
{
    const struct page_bytes *data = page ? page->data : NULL;
    if (data && mask_has_all(data->known, address % LOG_PAGE_SIZE, size))
        return true;
    for (uint64_t at = address; at < address + size; at++) {
        if (data && mask_has(data->known, at % LOG_PAGE_SIZE))
            continue;
        const struct special_range *range = special_find(&memory->special, at, at + 1);
        if (!range || range->kind != RANGE_ZEROS)
            return false;
        at = range->end - 1;
    }
    return true;
}

bool run_memory_read(struct run_memory *memory, uint64_t address, void *out, uint64_t size)
{
    bool is_known = true;
    for (size_t done = 0, part; done < size && (out || is_known); done += part) {
        size_t offset = (address + done) % LOG_PAGE_SIZE;
        part = part_in_page(address + done, size - done);
        const struct page *page = run_memory_page(memory, address + done, part);
        const struct page_bytes *data = page ? page->data : NULL;
        is_known &= run_memory_knows(memory, page, address + done, part);
        if (out && data)
            copy_bytes((uint8_t *)out + done, data->bytes + offset, part);
        else if (out)
            memset((uint8_t *)out + done, 0, part);
    }
    return is_known;
}

const struct region_fact *run_memory_region(struct run_memory *memory, uint64_t address,
                                            const struct page **ret)
{
    struct page *page = pages_find(&memory->pages, address >> LOG_PAGE_BITS);
    if (!page || !(page->read.is_complete || intervals_find(&page->regions, address)))
        page = run_memory_complete(memory, address >> LOG_PAGE_BITS, page);
    const struct interval *found = pages_region(&memory->pages, *ret = page, address);
    return found && region_fact_is_known(&found->region) ? &found->region : NULL;
}

void run_memory_free(struct run_memory *memory)
{
    pages_free(&memory->pages);
    arena_free(&memory->deferred);
    stored_pages_free(&memory->stored);
    vector_free(&memory->mappings);
    vector_free(&memory->stale);
    vector_free(&memory->special);
    error_free(memory->error);
}
