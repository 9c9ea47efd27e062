#include "log/loose_facts.h"

#include "base/alloc.h"

void loose_put_fact(struct mirror *mirror, const struct fact_context *context,
                    const struct memory_read *fact, enum fact_source source)
{
    struct buffer *out = context->out;
    bool in_frame = is_in_frame(context, fact->address);
    put_number(out, OP_FACT);
    put_number(out, source | (in_frame ? LOOSE_FACT_IN_FRAME : 0) |
                        (fact->bytes ? 0 : LOOSE_FACT_HAS_NO_BYTES));
    put_number(out, fact->size);
    put_difference(out, fact->address,
                   in_frame ? context->frame_address
                            : mirror_take_base(mirror, context->chunk, fact->address));
    if (fact->bytes)
        buffer_add(out, mirror_set(mirror, fact), fact->size);
}

// A bit for each byte of the line that differs.
static uint64_t differing_bytes(const uint8_t *a, const uint8_t *b)
{
    const uint64_t low_bits = 0x7f7f7f7f7f7f7f7f, gather = 0x0102040810204080;
    uint64_t bits = 0;
    for (size_t at = 0; at < LINE_SIZE; at += sizeof(uint64_t)) {
        uint64_t word = *(const loose_word *)(a + at) ^ *(const loose_word *)(b + at);
        uint64_t high_bits = (((word & low_bits) + low_bits) | word) & ~low_bits;
        bits |= (high_bits >> 7) * gather >> 56 << at;
    }
    return bits;
}

static void put_runs(struct mirror *mirror, const struct fact_context *context,
                     const struct scanned_page *page, const uint64_t *mask, enum fact_source source)
{
    for (size_t end = 0, start; (start = mask_next(mask, end, true)) < LOG_PAGE_SIZE;) {
        end = mask_next(mask, start, false);
        loose_put_fact(
            mirror, context,
            &(struct memory_read){ page->address + start, end - start, page->bytes + start },
            source);
    }
}

static void mark_zeros(const special_list *special, uint64_t address, uint64_t *mask)
{
    uint64_t end = address + LOG_PAGE_SIZE;
    const struct special_range *range = special_find(special, address, end);
    for (; range && range <= vector_last(special) && range->start < end; range++) {
        uint64_t from = MAX(range->start, address);
        if (range->kind == RANGE_ZEROS)
            mask_set(mask, from - address, MIN(range->end, end) - from);
    }
}

uint64_t loose_compare(struct mirror *mirror, const struct fact_context *context,
                       const struct scanned_page *page)
{
    static const struct page_bytes nothing;
    const struct page *old = pages_find(&mirror->pages, page->address >> LOG_PAGE_BITS);
    const struct page_bytes *data = old && old->data ? old->data : &nothing;
    uint64_t known[PAGE_LINES], changed[PAGE_LINES], added[PAGE_LINES], first = 0;
    memcpy(known, data->known, sizeof(known));
    mark_zeros(&mirror->special, page->address, known);
    for (size_t i = 0; i < PAGE_LINES; i++) {
        const uint8_t *then = data->bytes + i * LINE_SIZE, *now = page->bytes + i * LINE_SIZE;
        uint64_t compared = known[i] & page->looked_at[i];
        changed[i] = compared && memcmp(then, now, LINE_SIZE) != 0
                         ? differing_bytes(then, now) & compared
                         : 0;
        if (changed[i] && !first)
            first = page->address + i * LINE_SIZE + (uint64_t)__builtin_ctzll(changed[i]);
        added[i] = page->wanted[i] & ~known[i] & ~page->given[i];
        changed[i] |= page->wanted[i] & ~known[i] & page->given[i];
    }
    put_runs(mirror, context, page, changed, page->source);
    put_runs(mirror, context, page, added, FACT_SEEN);
    return first;
}

struct forgetting {
    struct mirror *mirror;
    const struct fact_context *context;
    uint64_t start, end;
};

static void forget_in_page(void *context, struct page *page)
{
    const struct forgetting *self = context;
    uint64_t from = MAX(self->start, page->number << LOG_PAGE_BITS);
    size_t size = part_in_page(from, self->end - from);
    if (!page->data || !mask_has_any(page->data->known, from % LOG_PAGE_SIZE, size))
        return;
    buffer_reserve(self->context->out, LONGEST_FORGETTING);
    loose_forget_in_page(self->mirror, self->context->out, self->context->frame_address,
                         mirror_change(self->mirror, from),
                         (struct readable_range){ from, from + size });
}

void loose_forget(struct mirror *mirror, const struct fact_context *context, uint64_t start,
                  uint64_t end)
{
    pages_visit(&mirror->pages, start, end, forget_in_page,
                &(struct forgetting){ mirror, context, start, end });
    if (special_find(&mirror->special, start, end))
        loose_put_range(mirror, context->out, (struct special_range){ start, end, RANGE_PLAIN });
}

void loose_put_range(struct mirror *mirror, struct buffer *out, struct special_range range)
{
    const struct special_range *old = special_find(&mirror->special, range.start, range.end);
    if (old ? old->kind == range.kind && old->start <= range.start && old->end >= range.end
            : range.kind == RANGE_PLAIN)
        return;
    special_set(&mirror->special, range);
    put_number(out, OP_RANGE);
    special_put(out, range);
}
