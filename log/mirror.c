#include "log/mirror.h"

#include "base/alloc.h"
#include "base/inline.h"
#include "log/format.h"
#include "values/walk/walker.h"

// Repeating so many unchanged bytes is cheaper than another fact.
enum { SMALL_GAP = 3, SEARCHED_FRAMES = 4, MOST_SEARCHED_READS = 1024 };

// One observation being compared.
struct sight {
    struct mirror *mirror;
    const struct fact_context *context;
    const struct observation *seen;
    size_t index; // of the read at hand
    bool is_torn; // two of its reads or answers contradict each other
};

struct page_bytes *mirror_begin_change(struct mirror *mirror, uint64_t address)
{
    struct page *page = pages_get(&mirror->pages, address >> LOG_PAGE_BITS);
    struct page_bytes *data = page_data(&mirror->pages, page);
    page_store_note(&mirror->store, page);
    mirror->changing[page->number % CHANGING_PAGES] =
        (struct changing_page){ address | (LOG_PAGE_SIZE - 1), data };
    return data;
}

// The bytes lie in one page. `frame` counts from the top, for FACT_SINCE_FRAME.
static void put_fact(struct mirror *mirror, const struct fact_context *context,
                     const struct memory_read *fact, enum fact_source source, size_t frame)
{
    // The program may be changing its bytes, so the log takes them from the copy.
    const uint8_t *bytes = mirror_set(mirror, fact);
    size_t size = fact->size;
    bool in_frame = is_in_frame(context, fact->address);
    uint64_t base =
        in_frame ? context->frame_address : mirror_take_base(mirror, context->chunk, fact->address);
    uint8_t *start = (uint8_t *)buffer_reserve(context->out, 4 * LONGEST_NUMBER + size),
            *at = start;
    if (size <= LONGEST_SHORT_FACT) {
        *at++ = (uint8_t)(OP_SHORT_FACT + source * 16 + (in_frame ? FACT_IN_FRAME : 0) + size - 1);
    } else {
        *at++ = (uint8_t)(OP_LONG_FACT + source * 2 + in_frame);
        at = number_at(at, size);
    }
    if (source == FACT_SINCE_FRAME)
        at = number_at(at, frame);
    at = number_at(at, zigzag(fact->address - base));
    copy_bytes(at, bytes, size);
    context->out->size += (size_t)(at - start) + size;
}

static bool holds(const struct memory_read *read, const struct memory_read *part)
{
    uint64_t offset = part->address - read->address;
    return offset < read->size && part->size <= read->size - offset;
}

// A step mostly reads what the one before has read, and in the same order.
static ALWAYS_INLINE bool has_read(const struct step_reads *step, const struct memory_read *part,
                                   size_t hint)
{
    if (hint < step->reads.count && holds(&step->reads.items[hint], part))
        return true;
    for (size_t i = 0; i < MIN(step->reads.count, MOST_SEARCHED_READS); i++)
        if (holds(&step->reads.items[i], part))
            return true;
    return false;
}

static enum fact_source source_of(const struct sight *sight, const struct memory_read *fact,
                                  size_t *frame)
{
    const struct mirror *mirror = sight->mirror;
    const struct log_thread *thread = sight->context->thread;
    if (mirror->latest && mirror->latest->step == sight->context->steps &&
        has_read(mirror->latest, fact, sight->index))
        return FACT_SINCE_STEP;
    for (*frame = 0; *frame < MIN(thread->frames.count, SEARCHED_FRAMES); ++*frame) {
        size_t depth = thread->frames.count - *frame;
        const struct step_reads *step = &mirror->recent[depth % REMEMBERED_STEPS];
        if (step != mirror->latest &&
            step->step == thread->frames.items[depth - 1].stepped_at + 1 &&
            has_read(step, fact, sight->index))
            return FACT_SINCE_FRAME;
    }
    return FACT_SEEN;
}

static void see_difference(struct sight *sight, struct page *page, const struct memory_read *fact)
{
    size_t frame = 0;
    enum fact_source source = FACT_SEEN;
    if (page->data && mask_has_any(page->data->known, fact->address % LOG_PAGE_SIZE, fact->size)) {
        source = source_of(sight, fact, &frame);
        // Another thread can change bytes between two reads of one snapshot.
        for (size_t i = 0; i < sight->index; i++) {
            const struct memory_read *earlier = &sight->seen->reads.items[i];
            sight->is_torn |= earlier->address < fact->address + fact->size &&
                              fact->address < earlier->address + earlier->size;
        }
    }
    put_fact(sight->mirror, sight->context, fact, source, frame);
}

static inline bool is_new(const struct page_bytes *data, size_t offset, uint8_t byte)
{
    return data->bytes[offset] != byte || !mask_has(data->known, offset);
}

// How many of the bytes the page has already, from their start.
static size_t old_prefix(const struct page_bytes *data, size_t offset, const uint8_t *bytes,
                         size_t size, bool all_are_known)
{
    size_t at = 0;
    while (all_are_known && at + sizeof(loose_word) <= size &&
           *(const loose_word *)(data->bytes + offset + at) == *(const loose_word *)(bytes + at))
        at += sizeof(loose_word);
    while (at < size && !is_new(data, offset + at, bytes[at]))
        at++;
    return at;
}

// Of 4 bytes or 8.
static inline uint64_t word_of(const uint8_t *bytes, size_t size)
{
    return size == sizeof(loose_word) ? *(const loose_word *)bytes : *(const loose_half *)bytes;
}

static void see_in_page(struct sight *sight, struct page *page, uint64_t address,
                        const uint8_t *bytes, size_t size)
{
    const struct page_bytes *data = page_data(&sight->mirror->pages, page);
    size_t offset = address % LOG_PAGE_SIZE;
    bool all_are_known = mask_has_all(data->known, offset, size);
    if (all_are_known && (size == sizeof(loose_word) || size == sizeof(loose_half))) {
        uint64_t change = word_of(data->bytes + offset, size) ^ word_of(bytes, size);
        size_t first = (size_t)__builtin_ctzll(change | 1ULL << 63) / 8,
               end = (size_t)(71 - __builtin_clzll(change | 1)) / 8;
        if (change)
            see_difference(sight, page,
                           &(struct memory_read){ address + first, end - first, bytes + first });
        return;
    }
    for (size_t at = 0, end;
         (at += old_prefix(data, offset + at, bytes + at, size - at, all_are_known)) < size;
         at = end) {
        end = at + 1;
        for (size_t next = end; next < size && next <= end + SMALL_GAP; next++)
            if (is_new(data, offset + next, bytes[next]))
                end = next + 1;
        see_difference(sight, page, &(struct memory_read){ address + at, end - at, bytes + at });
    }
}

static inline bool are_equal(const uint8_t *a, const uint8_t *b, size_t size)
{
    if (size == sizeof(loose_word) || size == sizeof(loose_half))
        return word_of(a, size) == word_of(b, size);
    return memcmp(a, b, size) == 0;
}

// Most reads are of a few bytes that the log has already.
static inline bool is_short_and_old(struct mirror *mirror, const struct memory_read *read)
{
    size_t offset = read->address % LOG_PAGE_SIZE;
    if (read->size - 1 >= LINE_SIZE - offset % LINE_SIZE)
        return false;
    const struct page *page = pages_find(&mirror->pages, read->address >> LOG_PAGE_BITS);
    return page && page->data &&
           !(~page->data->known[offset / LINE_SIZE] & line_mask(offset, read->size)) &&
           are_equal(page->data->bytes + offset, read->bytes, read->size);
}

static NEVER_INLINE void see_read(struct sight *sight, const struct memory_read *read)
{
    for (size_t done = 0, part; done < read->size; done += part) {
        uint64_t address = read->address + done;
        struct page *page = pages_get(&sight->mirror->pages, address >> LOG_PAGE_BITS);
        size_t offset = address % LOG_PAGE_SIZE;
        part = part_in_page(address, read->size - done);
        if (!page->data || !are_equal(page->data->bytes + offset, read->bytes + done, part) ||
            !mask_has_all(page->data->known, offset, part))
            see_in_page(sight, page, address, read->bytes + done, part);
    }
}

static void put_notes(const struct sight *sight)
{
    struct buffer *out = sight->context->out;
    vector_each(address, &sight->seen->unreadable) {
        if (!ranges_extent(&sight->mirror->mappings, *address))
            continue;
        put_number(out, OP_UNREADABLE);
        put_number(out, *address);
    }
    vector_each(address, &sight->seen->withheld) {
        put_number(out, OP_WITHHELD);
        put_number(out, *address);
    }
}

// The reader's walks may go other ways than the snapshot's did, and must not take old bytes for
// new.
static void put_certain(const struct sight *sight)
{
    range_list certain = { 0 };
    vector_each(read, &sight->seen->reads)
        vector_push(&certain, (struct readable_range){ read->address, read->address + read->size });
    ranges_tidy(&certain);
    put_number(sight->context->out, OP_CERTAIN);
    ranges_put(sight->context->out, &certain);
    vector_free(&certain);
}

static bool reads_open_bytes(const struct sight *sight)
{
    vector_each(read, &sight->seen->reads)
        if (special_is_open(&sight->mirror->special, read->address, read->address + read->size))
            return true;
    return false;
}

void mirror_see(struct mirror *mirror, const struct fact_context *context,
                const struct observation *seen)
{
    struct sight sight = { mirror, context, seen, 0, false };
    const struct memory_read *reads = seen->reads.items;
    for (size_t i = 0, count = seen->reads.count; i < count; i++) {
        if (is_short_and_old(mirror, &reads[i]))
            continue;
        sight.index = i;
        see_read(&sight, &reads[i]);
    }
    if (seen->regions.count && !mirror->way.is_whole)
        sight.is_torn |= !region_facts_see(&mirror->regions, context, seen);
    put_notes(&sight);
    if (mirror->way.is_whole ? reads_open_bytes(&sight) : sight.is_torn || seen->is_partial)
        put_certain(&sight);
}

void mirror_remember(struct mirror *mirror, struct observation *seen, uint64_t step, size_t depth)
{
    struct step_reads *kept = mirror->latest = &mirror->recent[depth % REMEMBERED_STEPS];
    read_list spare = kept->reads;
    *kept = (struct step_reads){ step + 1, seen->reads };
    seen->reads = spare;
    seen->reads.count = 0;
}

static void note_ranges(struct buffer *out, enum op op, range_list *known, const range_list *ranges)
{
    size_t size = ranges->count * sizeof(*ranges->items);
    if (known->count == ranges->count && (!size || !memcmp(known->items, ranges->items, size)))
        return;
    known->count = 0;
    vector_each(range, ranges)
        vector_push(known, *range);
    put_number(out, op);
    ranges_put(out, known);
}

void mirror_note_mappings(struct mirror *mirror, struct buffer *out, const range_list *mappings)
{
    note_ranges(out, OP_MAPPINGS, &mirror->mappings, mappings);
}

void mirror_note_stale(struct mirror *mirror, struct buffer *out, const range_list *stale)
{
    note_ranges(out, OP_STALE, &mirror->stale, stale);
}

void mirror_put_key_frame(struct mirror *mirror, struct buffer *out)
{
    ranges_put(out, &mirror->mappings);
    intervals_put(out, &mirror->pages.large, 0, false);
    put_number(out, log_way_bits(mirror->way));
    put_number(out, mirror->special.count);
    vector_each(range, &mirror->special)
        special_put(out, *range);
    if (mirror->stale.count)
        ranges_put(out, &mirror->stale);
    mirror->fact_address = 0;
    mirror->site = NULL;
    mirror->regions = (struct region_facts){ &mirror->pages, &mirror->store, 0 };
}

void mirror_pack_pages(struct mirror *mirror, struct buffer *out)
{
    page_store_pack(&mirror->store, &mirror->pages, out);
    memset(mirror->changing, 0, sizeof(mirror->changing));
}

void mirror_forget(struct mirror *mirror)
{
    page_store_free(&mirror->store);
    pages_free(&mirror->pages);
    memset(mirror->changing, 0, sizeof(mirror->changing));
}

void mirror_free(struct mirror *mirror)
{
    mirror_forget(mirror);
    vector_free(&mirror->mappings);
    vector_free(&mirror->stale);
    vector_free(&mirror->special);
    for (size_t i = 0; i < REMEMBERED_STEPS; i++)
        vector_free(&mirror->recent[i].reads);
}
