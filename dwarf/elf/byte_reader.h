// Bounds-checked reading of little-endian bytes. A read past the end yields 0 and sets `failed`,
// which stays set, so a decoder may read a whole record and check once.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct bytes {
    const uint8_t *data;
    size_t size;
};

struct byte_reader {
    const uint8_t *next;
    size_t left;
    bool failed;
};

static inline struct byte_reader bytes_from(struct bytes bytes, uint64_t offset)
{
    if (!bytes.data || offset > bytes.size)
        return (struct byte_reader){ .failed = true };
    return (struct byte_reader){ .next = bytes.data + offset, .left = bytes.size - offset };
}

static inline void read_fail(struct byte_reader *in)
{
    *in = (struct byte_reader){ .failed = true };
}

static inline struct bytes read_bytes(struct byte_reader *in, uint64_t size)
{
    if (!in->next || size > in->left) {
        read_fail(in);
        return (struct bytes){ 0 };
    }
    struct bytes bytes = { in->next, size };
    in->next += size;
    in->left -= size;
    return bytes;
}

// A reader for the next `size` bytes alone, which `in` skips.
static inline struct byte_reader read_slice(struct byte_reader *in, uint64_t size)
{
    return bytes_from(read_bytes(in, size), 0);
}

// Of a number wider than 8 bytes, the low 8.
static inline uint64_t read_unsigned(struct byte_reader *in, size_t size)
{
    struct bytes bytes = read_bytes(in, size);
    uint64_t value = 0;
    for (size_t i = bytes.size; i-- > 0;)
        value = value << 8 | bytes.data[i];
    return value;
}

static inline uint8_t read_byte(struct byte_reader *in)
{
    return (uint8_t)read_unsigned(in, 1);
}

static inline uint64_t sign_extend(uint64_t value, uint64_t bits)
{
    if (bits == 0 || bits >= 64)
        return value;
    uint64_t sign = (uint64_t)1 << (bits - 1);
    return ((value & (sign * 2 - 1)) ^ sign) - sign;
}

static inline uint64_t read_leb128(struct byte_reader *in, bool is_signed)
{
    uint64_t value = 0, bits = 0;
    uint8_t byte;
    do {
        byte = read_byte(in);
        if (bits < 64)
            value |= (uint64_t)(byte & 0x7f) << bits;
        bits += 7;
    } while (byte & 0x80);
    return is_signed ? sign_extend(value, bits) : value;
}

static inline uint64_t read_uleb(struct byte_reader *in)
{
    return read_leb128(in, false);
}

// In two's complement, so that adding it wraps instead of overflowing.
static inline uint64_t read_sleb(struct byte_reader *in)
{
    return read_leb128(in, true);
}

// NULL if no NUL ends it.
static inline const char *read_string(struct byte_reader *in)
{
    size_t length = in->next ? strnlen((const char *)in->next, in->left) : 0;
    return (const char *)read_bytes(in, length + 1).data;
}
