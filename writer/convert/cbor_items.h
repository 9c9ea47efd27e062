// libcbor's encoders, writing to a buffer.
#pragma once
#include "base/buffer.h"

#include <cbor.h>

enum { LONGEST_CBOR_HEAD = 9 };

#define CBOR_ADD(out, encoder, argument)                                                           \
    do {                                                                                           \
        unsigned char *room = (unsigned char *)buffer_reserve(out, LONGEST_CBOR_HEAD);             \
        (out)->size += encoder(argument, room, LONGEST_CBOR_HEAD);                                 \
    } while (0)

static inline void cbor_add_unsigned(struct buffer *out, uint64_t number)
{
    CBOR_ADD(out, cbor_encode_uint, number);
}

static inline void cbor_add_integer(struct buffer *out, bool is_negative, uint64_t magnitude)
{
    if (is_negative && magnitude)
        CBOR_ADD(out, cbor_encode_negint, magnitude - 1);
    else
        cbor_add_unsigned(out, magnitude);
}

static inline void cbor_add_bool(struct buffer *out, bool truth)
{
    CBOR_ADD(out, cbor_encode_bool, truth);
}

static inline void cbor_add_map_head(struct buffer *out, size_t pairs)
{
    CBOR_ADD(out, cbor_encode_map_start, pairs);
}

__attribute__((always_inline)) static inline void cbor_add_text(struct buffer *out,
                                                                const char *bytes, size_t size)
{
    CBOR_ADD(out, cbor_encode_string_start, size);
    buffer_add(out, bytes, size);
}

// For a literal, whose size the compiler knows.
__attribute__((always_inline)) static inline void cbor_add_word(struct buffer *out,
                                                                const char *word)
{
    cbor_add_text(out, word, strlen(word));
}

// Keeps one byte for a count or a length that is known only after what it counts.
static inline size_t head_reserve(struct buffer *out)
{
    buffer_add_byte(out, 0);
    return out->size - 1;
}

static inline void head_fill(struct buffer *out, size_t place, const uint8_t *head, size_t size)
{
    if (size == 1) {
        out->bytes[place] = (char)*head;
        return;
    }
    buffer_reserve(out, size);
    memmove(out->bytes + place + size, out->bytes + place + 1, out->size - place - 1);
    memcpy(out->bytes + place, head, size);
    out->size += size - 1;
}

static inline void cbor_fill_array_head(struct buffer *out, size_t place, size_t items)
{
    uint8_t head[LONGEST_CBOR_HEAD];
    head_fill(out, place, head, cbor_encode_array_start(items, head, sizeof(head)));
}

static inline void cbor_fill_map_head(struct buffer *out, size_t place, size_t pairs)
{
    uint8_t head[LONGEST_CBOR_HEAD];
    head_fill(out, place, head, cbor_encode_map_start(pairs, head, sizeof(head)));
}
