#include "run/stored_pages.h"

#include "base/alloc.h"

enum { LARGEST_KEPT_BLOCK = 1 << 20 };

static struct error *add_list(struct stored_pages *stored, const struct stored_chunk *list)
{
    AUTO_BUFFER struct buffer bytes = { 0 };
    struct error *error = log_file_read(stored->file, list, &bytes);
    if (error)
        return error;
    struct cursor cursor = cursor_over(bytes.bytes, bytes.size);
    for (uint64_t page = 0, block = 0; cursor_left(&cursor);) {
        page += take_number(&cursor);
        block = take_difference(&cursor, block);
        if (block < stored->file->page_blocks.count && stored->blocks.count < MOST_STORED_PAGES)
            map_put(&stored->blocks, page, (void *)(block + 1));
        else
            cursor_fail(&cursor);
    }
    return cursor.has_failed ? log_file_damage(stored->file, list) : NULL;
}

static void forget_lists(struct stored_pages *stored)
{
    map_free(&stored->blocks);
    stored->chunk = 0;
}

// Going forward, the lists that have been read stay good.
static struct error *turn_to(struct stored_pages *stored, size_t chunk)
{
    const struct stored_chunk *lists = stored->file->page_lists.items;
    if (chunk < stored->chunk)
        forget_lists(stored);
    size_t first = chunk;
    while (first > stored->chunk && lists[--first].header.kind != CHUNK_ALL_PAGES)
        continue;
    for (stored->chunk = first; stored->chunk < chunk; stored->chunk++) {
        struct error *error = add_list(stored, &lists[stored->chunk]);
        if (error) {
            forget_lists(stored); // they may lack those that this one was to replace
            return error;
        }
    }
    return NULL;
}

struct error *stored_pages_has(struct stored_pages *stored, size_t chunk, uint64_t number,
                               bool *is_stored)
{
    struct error *error = turn_to(stored, chunk);
    *is_stored = !error && map_get(&stored->blocks, number);
    return error;
}

static struct error *find_record(struct stored_pages *stored, size_t block, uint64_t wanted,
                                 struct cursor *record)
{
    struct unpacked_block *unpacked = &stored->unpacked[block % KEPT_BLOCKS];
    const struct stored_chunk *chunk = &stored->file->page_blocks.items[block];
    if (chunk->header.size > LARGEST_KEPT_BLOCK)
        return log_file_damage(stored->file, chunk);
    if (unpacked->number != block + 1) {
        unpacked->number = 0;
        struct error *error = log_file_read(stored->file, chunk, &unpacked->bytes);
        if (error)
            return error;
        unpacked->number = block + 1;
    }
    struct cursor cursor = cursor_over(unpacked->bytes.bytes, unpacked->bytes.size);
    for (uint64_t number = 0; cursor_left(&cursor);) {
        number += take_number(&cursor);
        *record = take_part(&cursor);
        if (number == wanted && !cursor.has_failed)
            return NULL;
    }
    return log_file_damage(stored->file, chunk);
}

// What is known or forgotten already is newer. Without bytes, the run has been forgotten.
static void fill_run(struct page_bytes *data, size_t offset, const uint8_t *bytes, size_t size)
{
    if (!bytes) {
        mask_set(data->forgotten, offset, size);
    } else if (!mask_has_any(data->known, offset, size) &&
               !mask_has_any(data->forgotten, offset, size)) {
        memcpy(data->bytes + offset, bytes, size);
        mask_set(data->known, offset, size);
    } else {
        for (size_t at = offset; at < offset + size; at++) {
            if (mask_has(data->known, at) || mask_has(data->forgotten, at))
                continue;
            data->bytes[at] = bytes[at - offset];
            mask_set(data->known, at, 1);
        }
    }
}

struct page_run {
    size_t offset, size;
    const uint8_t *bytes; // NULL if they are forgotten
    bool is_old;
};

// `run` holds the one before, or zeros.
static bool take_run(struct cursor *record, struct page_run *run)
{
    if (!cursor_left(record))
        return false;
    run->offset += run->size;
    run->offset += take_up_to(record, LOG_PAGE_SIZE - run->offset);
    size_t code = take_up_to(record, (LOG_PAGE_SIZE - run->offset + 1) * RUN_FLAGS - 1);
    run->size = code / RUN_FLAGS;
    run->is_old = code & RUN_IS_OLD;
    run->bytes = code & RUN_IS_FORGOTTEN ? NULL : take_bytes(record, run->size);
    return !record->has_failed;
}

static void fill_from(struct cursor *record, const struct pages *pages, struct page *page)
{
    uint64_t start = page->number << LOG_PAGE_BITS;
    intervals_take(record, &page->regions, start, start + LOG_PAGE_SIZE);
    for (struct page_run run = { 0 }; take_run(record, &run);)
        fill_run(page_data(pages, page), run.offset, run.bytes, run.size);
}

struct error *stored_pages_fill(struct stored_pages *stored, size_t chunk,
                                const struct pages *pages, struct page *page)
{
    struct error *error = turn_to(stored, chunk);
    size_t next = error ? 0 : (uintptr_t)map_get(&stored->blocks, page->number);
    for (size_t length = 1; next; length++) {
        struct cursor record = { 0 };
        size_t block = next - 1;
        if ((error = find_record(stored, block, page->number, &record)))
            break;
        uint64_t distance = take_up_to(&record, length < LONGEST_PAGE_CHAIN ? block : 0);
        next = distance ? next - distance : 0;
        fill_from(&record, pages, page);
        if (record.has_failed)
            return log_file_damage(stored->file, &stored->file->page_blocks.items[block]);
    }
    return error;
}

static struct error *record_changes(struct stored_pages *stored, size_t block, uint64_t page,
                                    struct readable_range range, bool *changes)
{
    uint64_t start = page << LOG_PAGE_BITS;
    struct cursor record = { 0 };
    interval_list regions = { 0 };
    struct error *error = find_record(stored, block, page, &record);
    take_number(&record);
    intervals_take(&record, &regions, start, start + LOG_PAGE_SIZE);
    vector_free(&regions);
    for (struct page_run run = { 0 }; !*changes && take_run(&record, &run);)
        *changes = !run.is_old && start + run.offset < range.end &&
                   range.start < start + run.offset + run.size;
    *changes |= record.has_failed;
    return error;
}

struct error *stored_pages_change(struct stored_pages *stored, size_t chunk,
                                  struct readable_range range, bool *changes)
{
    struct log_file *file = stored->file;
    AUTO_BUFFER struct buffer bytes = { 0 };
    if ((*changes = chunk >= file->page_lists.count))
        return NULL;
    struct error *error = log_file_read(file, &file->page_lists.items[chunk], &bytes);
    struct cursor list = cursor_over(bytes.bytes, bytes.size);
    for (uint64_t page = 0, block = 0; !error && !*changes && cursor_left(&list);) {
        page += take_number(&list);
        block = take_difference(&list, block);
        if (page > (range.end - 1) >> LOG_PAGE_BITS)
            break;
        if (page >= range.start >> LOG_PAGE_BITS && block < file->page_blocks.count &&
            file->page_blocks.items[block].offset > file->steps.items[chunk].offset)
            error = record_changes(stored, block, page, range, changes);
    }
    return error;
}

void stored_pages_free(struct stored_pages *stored)
{
    map_free(&stored->blocks);
    for (size_t i = 0; i < KEPT_BLOCKS; i++)
        buffer_free(&stored->unpacked[i].bytes);
}
