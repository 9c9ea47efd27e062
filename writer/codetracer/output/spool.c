#include "writer/codetracer/output/spool.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/unfinished.h"

#include <errno.h>
#include <fcntl.h>

static bool create_file(struct spool *spool)
{
    AUTO_FREE char *path = alloc_format("%s/" UNFINISHED_PREFIX "XXXXXX", spool->folder);
    int fd = mkostemp(path, O_CLOEXEC);
    spool->has_name = fd >= 0;
    if (spool->has_name)
        write_queue_begin(&spool->queue, path, fd);
    else
        spool->errnum = errno;
    return spool->has_name;
}

static void remove_name(struct spool *spool)
{
    if (spool->has_name)
        unlink(spool->queue.path);
    spool->has_name = false;
}

static bool flush(struct spool *spool)
{
    size_t size = spool->block.text.size;
    bool is_sound = !spool->errnum && (spool->queue.path || create_file(spool)) &&
                    write_queue_submit(&spool->queue, &spool->block);
    if (spool->queue.has_large_buffers)
        remove_name(spool);
    spool->block.text.size = 0;
    spool->block.before.bytes += size;
    return is_sound;
}

bool spool_add(struct spool *spool, uint32_t thread, const struct buffer *text, uint32_t steps)
{
    if (!spool->folder || !text->size)
        return true;
    struct text_block *block = &spool->block;
    vector_push(&spool->chunks, (struct spool_chunk){ block->before.bytes + block->text.size,
                                                      text->size, thread, steps });
    buffer_add(&block->text, text->bytes, text->size);
    return block->text.size < write_queue_block_size(&spool->queue) || flush(spool);
}

struct error *spool_seal(struct spool *spool)
{
    write_queue_drain(&spool->queue);
    int errnum = spool->errnum ? spool->errnum : spool->queue.failure.errnum;
    if (!errnum && spool->queue.path && write_queue_descriptor(&spool->queue) < 0)
        errnum = errno;
    if (!errnum)
        return NULL;
    spool_free(spool); // which leaves its space to the first thread
    return error_os(errnum, "cannot write the temporary file for the threads of %s/trace.json",
                    spool->folder);
}

// The last chunks never left the block.
static int read_chunk(const struct spool *spool, const struct spool_chunk *chunk, char *out)
{
    if (chunk->offset >= spool->block.before.bytes) {
        memcpy(out, spool->block.text.bytes + (chunk->offset - spool->block.before.bytes),
               chunk->size);
        return 0;
    }
    for (size_t done = 0; done < chunk->size;) {
        ssize_t got =
            pread(spool->queue.fd, out + done, chunk->size - done, (off_t)(chunk->offset + done));
        if (got > 0)
            done += (size_t)got;
        else if (got == 0 || errno != EINTR)
            return got ? errno : EIO;
    }
    return 0;
}

static int compare_chunks(const void *first, const void *second)
{
    const struct spool_chunk *a = first, *b = second;
    return a->thread != b->thread ? COMPARE(a->thread, b->thread) : COMPARE(a->offset, b->offset);
}

struct error *spool_replay(struct spool *spool, uint32_t last_thread, struct trace_file *file)
{
    vector_each(chunk, &spool->chunks)
        if (chunk->thread == last_thread)
            chunk->thread = UINT32_MAX;
    vector_sort(&spool->chunks, compare_chunks);
    struct buffer *text = &file->block.text;
    vector_each(chunk, &spool->chunks) {
        int errnum = read_chunk(spool, chunk, buffer_reserve(text, chunk->size));
        if (errnum)
            return error_os(errnum,
                            "cannot read the temporary file for the threads of %s/trace.json",
                            spool->folder);
        text->size += chunk->size;
        file->steps += chunk->steps;
        if (text->size >= BLOCK_SIZE && !trace_file_flush(file))
            break;
    }
    return NULL;
}

void spool_free(struct spool *spool)
{
    remove_name(spool);
    write_queue_free(&spool->queue);
    buffer_free(&spool->block.text);
    vector_free(&spool->chunks);
    *spool = (struct spool){ .folder = spool->folder };
}
