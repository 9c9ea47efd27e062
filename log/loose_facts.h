// The facts that come between two visits: what was written, what a scan has found, and what is no
// longer known. Each takes effect with the next event.
#pragma once
#include "base/inline.h"
#include "log/mirror.h"
#include "values/walk/walker.h"

enum { LONGEST_SHORT_WRITE = 1 + LONGEST_NUMBER + sizeof(uint64_t) };

static inline bool size_is_short(uint64_t size)
{
    return size - 1 < sizeof(uint64_t) && !(size & (size - 1));
}

// A short write has such a size, and lies in one line.
static inline bool lies_in_line(uint64_t address, uint64_t size)
{
    return address % LINE_SIZE + size <= LINE_SIZE;
}

// Changes the bytes of a short write. Returns how many of them, from the first, the log must hold.
static inline size_t loose_set_word(struct page_bytes *data, uint64_t address, size_t size,
                                    uint64_t value)
{
    size_t offset = address % LOG_PAGE_SIZE, line = offset / LINE_SIZE;
    // The word may reach into the masks behind the bytes, which it leaves as they are.
    loose_word *word = (loose_word *)(data->bytes + offset);
    static const uint64_t bits[] = { [1] = 0x1, [2] = 0x3, [4] = 0xf, [8] = 0xff }, bytes[] = {
        [1] = UINT8_MAX, [2] = UINT16_MAX, [4] = UINT32_MAX, [8] = UINT64_MAX
    };
    uint64_t mask = bits[size] << offset % LINE_SIZE, old = *word,
             change = (old ^ value) & bytes[size];
    *word = old ^ change;
    uint64_t known = data->known[line];
    data->known[line] = known | mask;
    data->marks[line] |= mask;
    return ~known & mask ? size : (size_t)(71 - __builtin_clzll(change | 1)) / 8;
}

// `out` must have room for LONGEST_SHORT_WRITE bytes.
static ALWAYS_INLINE void loose_put_short_write(struct mirror *mirror, struct buffer *out,
                                                uint32_t chunk, uint64_t frame_address,
                                                struct memory_read write)
{
    uint64_t address = write.address, value = *(const loose_word *)write.bytes;
    size_t count = loose_set_word(mirror_change(mirror, address), address, write.size, value);
    bool in_frame = is_near_frame(frame_address, address);
    uint64_t base = in_frame ? frame_address : mirror_take_base(mirror, chunk, address);
    uint8_t *bytes = (uint8_t *)out->bytes, *at = bytes + out->size;
    *at = (uint8_t)(OP_SHORT_WRITE + (in_frame ? WRITE_IN_FRAME : 0) + write.size - 1 + count - 1);
    at = number_at(at + 1, zigzag(address - base));
    *(loose_word *)at = value;
    out->size = (size_t)(at - bytes) + count;
}

enum { LONGEST_FORGETTING = 1 + 2 * LONGEST_NUMBER };

// Forgets bytes of one page, if it knows any. `out` must have room for LONGEST_FORGETTING bytes.
static ALWAYS_INLINE void loose_forget_in_page(const struct mirror *mirror, struct buffer *out,
                                               uint64_t frame_address, struct page_bytes *data,
                                               struct readable_range range)
{
    size_t offset = range.start % LOG_PAGE_SIZE, size = range.end - range.start,
           last = (offset + size - 1) / LINE_SIZE;
    uint64_t any = 0, mask = UINT64_MAX << offset % LINE_SIZE;
    for (size_t line = offset / LINE_SIZE; line <= last; line++, mask = UINT64_MAX) {
        if (line == last)
            mask &= UINT64_MAX >> -(offset + size) % LINE_SIZE;
        uint64_t lost = data->known[line] & mask;
        data->known[line] ^= lost;
        data->marks[line] |= lost;
        any |= lost;
    }
    if (!any)
        return;
    bool in_frame = is_near_frame(frame_address, range.start);
    uint64_t base = in_frame ? frame_address : mirror->regions.latest_start;
    uint8_t *bytes = (uint8_t *)out->bytes, *at = bytes + out->size;
    *at = OP_FORGET;
    at = number_at(number_at(at + 1, size * 2 + in_frame), zigzag(range.start - base));
    out->size = (size_t)(at - bytes);
    memset(data->bytes + offset, 0, size);
}

// The bytes lie in one page. Without any, it tells only where a write went, and may be of any size.
void loose_put_fact(struct mirror *mirror, const struct fact_context *context,
                    const struct memory_read *fact, enum fact_source source);

// What a scan has read of one page.
struct scanned_page {
    uint64_t address;
    const uint8_t *bytes;
    uint64_t wanted[PAGE_LINES];    // these are to become known, if they are not yet
    uint64_t looked_at[PAGE_LINES]; // the known bytes that are compared
    uint64_t given[PAGE_LINES];     // of those that become known, these count as changed
    enum fact_source source;        // of the changes
};

// Returns the address of the first known byte that differs, or 0.
uint64_t loose_compare(struct mirror *mirror, const struct fact_context *context,
                       const struct scanned_page *page);

// Nothing is known of these bytes any more, and their range is plain.
void loose_forget(struct mirror *mirror, const struct fact_context *context, uint64_t start,
                  uint64_t end);

// Adds an operation if it is new.
void loose_put_range(struct mirror *mirror, struct buffer *out, struct special_range range);
