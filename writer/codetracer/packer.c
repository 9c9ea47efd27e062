#include "writer/codetracer/packer.h"

#include "base/alloc.h"
#include "writer/disk.h"

#include <errno.h>
#include <stdbool.h>
#include <zstd.h>

// Each step all but repeats the one before, so a small table of long matches finds as much, sooner.
// Levels below 1 are hardly faster, and make the file much larger.
enum { COMPRESSION_LEVEL = 1, HASH_BITS = 12, SHORTEST_MATCH = 7 };

struct packer {
    int fd;
    const char *ending;
    ZSTD_CCtx *context;
    struct buffer frames;
    uint64_t blocks_size, file_size; // the first is without the ending's frame
};

struct packer *packer_create(int fd, const char *ending)
{
    struct packer *packer = NEW(struct packer);
    *packer = (struct packer){ .fd = fd, .ending = ending, .context = ZSTD_createCCtx() };
    if (packer->context) {
        ZSTD_CCtx_setParameter(packer->context, ZSTD_c_compressionLevel, COMPRESSION_LEVEL);
        ZSTD_CCtx_setParameter(packer->context, ZSTD_c_hashLog, HASH_BITS);
        ZSTD_CCtx_setParameter(packer->context, ZSTD_c_minMatch, SHORTEST_MATCH);
    }
    return packer;
}

void packer_destroy(struct packer *packer)
{
    if (!packer)
        return;
    ZSTD_freeCCtx(packer->context);
    buffer_free(&packer->frames);
    free(packer);
}

// With this much room, only a lack of memory can fail it.
static bool add_frame(struct packer *packer, const char *text, size_t size)
{
    if (!packer->context)
        return false;
    size_t room = ZSTD_compressBound(size);
    size_t packed =
        ZSTD_compress2(packer->context, buffer_reserve(&packer->frames, room), room, text, size);
    if (ZSTD_isError(packed))
        return false;
    packer->frames.size += packed;
    return true;
}

int packer_write(struct packer *packer, const struct buffer *text)
{
    struct buffer *frames = &packer->frames;
    size_t ending_size = strlen(packer->ending);
    frames->size = 0;
    if (!add_frame(packer, text->bytes, text->size - ending_size))
        return ENOMEM;
    size_t block_size = frames->size;
    if (!add_frame(packer, packer->ending, ending_size))
        return ENOMEM;
    if (disk_write(packer->fd, frames->bytes, frames->size, packer->blocks_size) < frames->size)
        return errno;
    packer->file_size = packer->blocks_size + frames->size;
    packer->blocks_size += block_size;
    return 0;
}

int packer_close(struct packer *packer, const char *ending)
{
    struct buffer *frames = &packer->frames;
    frames->size = 0;
    if (!add_frame(packer, ending, strlen(ending)))
        return ENOMEM;
    packer->file_size = packer->blocks_size + frames->size;
    return disk_write_end(packer->fd, frames->bytes, frames->size, packer->blocks_size);
}

uint64_t packer_file_size(const struct packer *packer)
{
    return packer->file_size;
}
