#include "log/chunk.h"

#include <stdlib.h>
#include <zlib.h>
#include <zstd.h>

enum { LEVEL = 1 };

// All logs share these, as a recording may have hundreds open.
static ZSTD_CCtx *packer;
static ZSTD_DCtx *unpacker;

static uint32_t checksum_of(const struct chunk_header *header, const void *packed)
{
    uLong sum = crc32(0, (const Bytef *)&header->kind, sizeof(*header) - sizeof(header->checksum));
    return (uint32_t)crc32(sum, packed, header->packed_size);
}

size_t chunk_bound(size_t size)
{
    return sizeof(struct chunk_header) + ZSTD_compressBound(size);
}

void chunk_pack(struct buffer *out, struct chunk_header header, const struct buffer *contents)
{
    if (!packer)
        packer = ZSTD_createCCtx();
    char *start = buffer_reserve(out, chunk_bound(contents->size)),
         *packed = start + sizeof(header);
    size_t size = packer ? ZSTD_compressCCtx(packer, packed, ZSTD_compressBound(contents->size),
                                             contents->bytes, contents->size, LEVEL)
                         : SIZE_MAX;
    if (ZSTD_isError(size)) // only for want of memory
        abort();
    header.packed_size = (uint32_t)size;
    header.size = (uint32_t)contents->size;
    header.checksum = checksum_of(&header, packed);
    memcpy(start, &header, sizeof(header));
    out->size += sizeof(header) + size;
}

bool chunk_header_is_sane(const struct chunk_header *header)
{
    return header->kind >= CHUNK_HEAD && header->kind <= CHUNK_LINES &&
           header->size <= LARGEST_CHUNK && header->packed_size &&
           header->packed_size <= ZSTD_compressBound(header->size) &&
           header->step_count <= header->size && header->first_step <= INT64_MAX;
}

bool chunk_is_intact(const struct chunk_header *header, const void *packed)
{
    return checksum_of(header, packed) == header->checksum;
}

bool chunk_unpack(const struct chunk_header *header, const void *packed, size_t most,
                  struct buffer *out)
{
    out->size = 0;
    if (!unpacker)
        unpacker = ZSTD_createDCtx();
    if (!unpacker || !chunk_is_intact(header, packed))
        return false;
    size_t size = most < header->size ? most : header->size;
    ZSTD_inBuffer from = { packed, header->packed_size, 0 };
    ZSTD_outBuffer to = { buffer_reserve(out, size), size, 0 };
    ZSTD_DCtx_reset(unpacker, ZSTD_reset_session_only);
    if (ZSTD_isError(ZSTD_decompressStream(unpacker, &to, &from)) || to.pos != size)
        return false;
    out->size = size;
    return true;
}
