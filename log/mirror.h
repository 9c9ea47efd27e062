// The memory that a log holds so far. It turns what a snapshot has seen into the facts that
// are new, so that a reader's memory becomes the same.
#pragma once
#include "log/range_list.h"
#include "log/region_facts.h"
#include "log/special_ranges.h"
#include "log/way.h"
#include "values/walk/walker.h"

enum { REMEMBERED_STEPS = 64, CHANGING_PAGES = 256 };

// What one step has read.
struct step_reads {
    uint64_t step;   // one more
    read_list reads; // their bytes are gone
};

// All zeros knows nothing.
struct mirror {
    struct pages pages;
    struct page_store store;
    range_list mappings, stale;
    struct log_way way;
    special_list special;
    struct region_facts regions;
    struct defined_site *site; // of the latest visit in this chunk, or NULL
    uint64_t fact_address;     // of the latest in this chunk that is not in a frame
    bool has_visit_fact;       // the present visit has such a one
    // The latest steps of the innermost frames, by their depth. They tell since when a byte that
    // has changed was last known to be as it was.
    struct step_reads recent[REMEMBERED_STEPS], *latest;
    // Some pages that the store knows to be changed, each by the address of its last byte.
    struct changing_page {
        uint64_t last;
        struct page_bytes *data;
    } changing[CHANGING_PAGES];
};

// NULL unless mirror_change() has lately been called for the page.
static inline struct page_bytes *mirror_changing(const struct mirror *mirror, uint64_t address)
{
    const struct changing_page *page =
        &mirror->changing[(address >> LOG_PAGE_BITS) % CHANGING_PAGES];
    return page->last == (address | (LOG_PAGE_SIZE - 1)) ? page->data : NULL;
}

struct page_bytes *mirror_begin_change(struct mirror *mirror, uint64_t address);

// The bytes of the address's page, for a caller that changes some and sets their `marks`.
static inline struct page_bytes *mirror_change(struct mirror *mirror, uint64_t address)
{
    struct page_bytes *data = mirror_changing(mirror, address);
    return data ? data : mirror_begin_change(mirror, address);
}

// Facts at one site tend to follow each other at even distances. Returns what the address of a fact
// outside the frame counts from.
static inline uint64_t mirror_take_base(struct mirror *mirror, uint32_t chunk, uint64_t address)
{
    struct defined_site *site = mirror->site;
    uint64_t base = mirror->fact_address;
    if (site && !mirror->has_visit_fact) {
        base = site->chunk == chunk ? site->fact_address : base;
        site->chunk = chunk;
        site->fact_address = address;
    }
    mirror->has_visit_fact = true;
    mirror->fact_address = address;
    return base;
}

static inline void mirror_begin_visit(struct mirror *mirror, struct defined_site *site)
{
    mirror->site = site;
    mirror->has_visit_fact = false;
}

// The bytes lie in one page, and are now these. Returns its copy of them.
static inline const uint8_t *mirror_set(struct mirror *mirror, const struct memory_read *fact)
{
    struct page_bytes *data = mirror_change(mirror, fact->address);
    size_t offset = fact->address % LOG_PAGE_SIZE;
    copy_bytes(data->bytes + offset, fact->bytes, fact->size);
    for (size_t at = offset, end = offset + fact->size, part; at < end; at += part) {
        uint64_t mask = line_mask(at, part = part_in_line(at, end - at));
        data->known[at / LINE_SIZE] |= mask;
        data->marks[at / LINE_SIZE] |= mask;
    }
    return data->bytes + offset;
}

// In the whole way, only what the snapshot has read is taken from it, and the caller has left out
// the reads that must not become known.
void mirror_see(struct mirror *mirror, const struct fact_context *context,
                const struct observation *seen);

// The observation was that of a step, in a frame of this depth. Its list of reads is used up.
void mirror_remember(struct mirror *mirror, struct observation *seen, uint64_t step, size_t depth);

// These add an operation if the ranges are new.
void mirror_note_mappings(struct mirror *mirror, struct buffer *out, const range_list *mappings);
void mirror_note_stale(struct mirror *mirror, struct buffer *out, const range_list *stale);

// Starts a chunk, the first too: adds what its key frame says of memory.
void mirror_put_key_frame(struct mirror *mirror, struct buffer *out);

// Ends a chunk: adds those of its pages, or else forgets all bytes and regions.
void mirror_pack_pages(struct mirror *mirror, struct buffer *out);
void mirror_forget(struct mirror *mirror);

void mirror_free(struct mirror *mirror);
