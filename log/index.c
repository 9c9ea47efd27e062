#include "log/index.h"

#include "log/chunk.h"

void index_add(struct buffer *entries, const void *chunks, size_t size)
{
    struct chunk_header header;
    for (size_t at = 0; at < size; at += sizeof(header) + header.packed_size) {
        memcpy(&header, (const char *)chunks + at, sizeof(header));
        put_number(entries, header.kind);
        put_number(entries, header.packed_size);
        put_number(entries, header.size);
        put_number(entries, header.step_count);
    }
}

struct chunk_header index_take(struct cursor *entries)
{
    struct chunk_header header = { .kind = (uint32_t)take_up_to(entries, UINT32_MAX) };
    header.packed_size = (uint32_t)take_up_to(entries, UINT32_MAX);
    header.size = (uint32_t)take_up_to(entries, UINT32_MAX);
    header.step_count = take_number(entries);
    return header;
}

void index_pack(struct buffer *out, const struct buffer *entries, uint64_t offset)
{
    struct log_trailer trailer = { .index_offset = offset };
    memcpy(trailer.magic, LOG_INDEX_MAGIC, LOG_MAGIC_SIZE);
    chunk_pack(out, (struct chunk_header){ .kind = CHUNK_INDEX }, entries);
    buffer_add(out, &trailer, sizeof(trailer));
}
