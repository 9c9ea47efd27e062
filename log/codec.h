// Numbers of variable length, as the log has them: seven bits a byte, lowest first.
#pragma once
#include "base/buffer.h"
#include "base/inline.h"

#include <stdbool.h>
#include <stdint.h>

enum { LONGEST_NUMBER = 10 };

// There must be room for LONGEST_NUMBER bytes.
static ALWAYS_INLINE uint8_t *number_at(uint8_t *out, uint64_t number)
{
    // Nearly all numbers have one byte or two, and a branch on that would often be mispredicted.
    if (number < 1 << 14) {
        unsigned is_long = number >= 0x80;
        out[0] = (uint8_t)(number | is_long << 7);
        out[1] = (uint8_t)(number >> 7);
        return out + 1 + is_long;
    }
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)number | 0x80;
    *out++ = (uint8_t)number;
    return out;
}

// Small differences of either sign become small numbers.
static inline uint64_t zigzag(uint64_t difference)
{
    return difference << 1 ^ -(difference >> 63);
}

static inline void put_number(struct buffer *out, uint64_t number)
{
    uint8_t *start = (uint8_t *)buffer_reserve(out, LONGEST_NUMBER);
    out->size += (size_t)(number_at(start, number) - start);
}

static inline void put_difference(struct buffer *out, uint64_t number, uint64_t base)
{
    put_number(out, zigzag(number - base));
}

static inline void put_bytes(struct buffer *out, const void *bytes, size_t size)
{
    put_number(out, size);
    buffer_add(out, bytes, size);
}

// Reads bytes that are not trusted. After a failure it is at their end, and yields zeros.
struct cursor {
    const uint8_t *at, *end;
    bool has_failed;
};

static inline struct cursor cursor_over(const void *bytes, size_t size)
{
    return (struct cursor){ bytes, size ? (const uint8_t *)bytes + size : bytes, false };
}

static inline size_t cursor_left(const struct cursor *cursor)
{
    return (size_t)(cursor->end - cursor->at);
}

// Returns false, so that a caller can fail in one statement.
static inline bool cursor_fail(struct cursor *cursor)
{
    cursor->at = cursor->end;
    cursor->has_failed = true;
    return false;
}

static inline uint64_t take_number(struct cursor *cursor)
{
    if (cursor->at < cursor->end && *cursor->at < 0x80)
        return *cursor->at++;
    uint64_t number = 0;
    for (unsigned shift = 0; cursor->at < cursor->end && shift < 64; shift += 7) {
        number |= (uint64_t)(*cursor->at & 0x7f) << shift;
        if (*cursor->at++ < 0x80)
            return number;
    }
    return cursor_fail(cursor);
}

static inline uint64_t take_up_to(struct cursor *cursor, uint64_t most)
{
    uint64_t number = take_number(cursor);
    return number <= most ? number : cursor_fail(cursor);
}

// Of things that each take at least a byte of what is left.
static inline size_t take_count(struct cursor *cursor)
{
    uint64_t count = take_number(cursor);
    return count <= cursor_left(cursor) ? count : cursor_fail(cursor);
}

static inline uint64_t take_difference(struct cursor *cursor, uint64_t base)
{
    uint64_t number = take_number(cursor);
    return base + (number >> 1 ^ -(number & 1));
}

// NULL after a failure.
static inline const uint8_t *take_bytes(struct cursor *cursor, uint64_t size)
{
    if (size > cursor_left(cursor) || cursor->has_failed) {
        cursor_fail(cursor);
        return NULL;
    }
    cursor->at += size;
    return cursor->at - size;
}

// What put_bytes() has written.
static inline struct cursor take_part(struct cursor *cursor)
{
    size_t size = take_count(cursor);
    return cursor_over(take_bytes(cursor, size), size);
}
