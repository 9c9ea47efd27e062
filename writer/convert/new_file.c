#include "writer/convert/new_file.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/unfinished.h"
#include "writer/files/disk.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>
#include <zstd.h>

enum { WRITE_SIZE = 128 * 1024, PACKING_LEVEL = 3 };

void new_file_begin(struct new_file *file, const char *folder, const char *name)
{
    *file = (struct new_file){
        .folder = folder,
        .path = alloc_format("%s/%s", folder, name),
        .temporary = alloc_format("%s/" UNFINISHED_PREFIX "XXXXXX", folder),
        .packer = ZSTD_createCCtx(),
    };
    file->fd = unfinished_file(file->temporary);
    file->errnum = file->fd < 0 ? errno : file->packer ? 0 : ENOMEM;
}

static void flush(struct new_file *file)
{
    if (!file->errnum)
        file->errnum = file_write_all(file->fd, file->pending.bytes, file->pending.size);
    file->pending.size = 0;
}

void new_file_add(struct new_file *file, const void *bytes, size_t size)
{
    buffer_add(&file->pending, bytes, size);
    file->size += size;
    if (file->pending.size >= WRITE_SIZE)
        flush(file);
}

void new_file_patch(struct new_file *file, uint64_t offset, const void *bytes, size_t size)
{
    flush(file);
    if (!file->errnum && disk_write(file->fd, bytes, size, offset) < size)
        file->errnum = errno;
}

void new_file_pack(struct new_file *file, const void *bytes, size_t size, struct buffer *out)
{
    size_t room = ZSTD_compressBound(size);
    out->size = 0;
    if (file->errnum)
        return;
    size_t packed_size = ZSTD_compressCCtx(file->packer, buffer_reserve(out, room), room, bytes,
                                           size, PACKING_LEVEL);
    if (ZSTD_isError(packed_size))
        file->errnum = ENOMEM;
    else
        out->size = packed_size;
}

struct error *new_file_finish(struct new_file *file, struct error *error)
{
    flush(file);
    // Network file systems report a full disk as late as a close, and naming needs an open file.
    if (file->fd >= 0 && close(dup(file->fd)) < 0)
        new_file_fail(file, errno);
    if (!error && !file->errnum)
        file->errnum = unfinished_finish(file->fd, file->temporary, file->path);
    if (file->fd >= 0)
        close(file->fd);
    if (!error && file->errnum)
        error = error_os(file->errnum, "cannot write %s", file->path);
    if (error && file->fd >= 0)
        unlink(file->temporary);
    unfinished_forget(file->temporary);
    free(file->temporary);
    free(file->path);
    buffer_free(&file->pending);
    ZSTD_freeCCtx(file->packer);
    return error;
}
