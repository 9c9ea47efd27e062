#include "tests/fuzz/plain_log.h"

#include "base/alloc.h"
#include "log/codec.h"

open_chunks plain_log_take(const uint8_t *data, size_t size)
{
    open_chunks chunks = { 0 };
    for (struct cursor input = cursor_over(data + 1, size - 1); cursor_left(&input);) {
        struct open_chunk chunk = { .header.kind = (uint32_t)take_number(&input) };
        chunk.header.step_count = take_number(&input);
        uint64_t wanted = take_number(&input), length = MIN(wanted, cursor_left(&input));
        buffer_add(&chunk.contents, take_bytes(&input, length), length);
        vector_push(&chunks, chunk);
    }
    return chunks;
}

struct buffer plain_log_of(uint8_t choices, const open_chunks *chunks)
{
    struct buffer plain = { 0 };
    buffer_add_byte(&plain, (char)choices);
    vector_each(chunk, chunks) {
        put_number(&plain, chunk->header.kind);
        put_number(&plain, chunk->header.step_count);
        put_bytes(&plain, chunk->contents.bytes, chunk->contents.size);
    }
    return plain;
}
