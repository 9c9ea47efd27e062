#include "writer/files/log_store.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/unfinished.h"
#include "log/format.h"
#include "writer/files/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/sendfile.h>

struct log_store {
    struct chunk_store store;
    const struct log_store_options *options;
    int fd; // -1 while it is closed
    bool exists;
    uint64_t size;
};

static struct error *append(struct chunk_store *self, const void *bytes, size_t size)
{
    struct log_store *store = (struct log_store *)self;
    if (!store->options->folder)
        return NULL;
    AUTO_FREE char *path = alloc_format("%s/" LOG_FILE, store->options->folder);
    if (store->fd < 0 && (store->fd = disk_open(path, store->exists ? 0 : O_EXCL)) < 0)
        return error_os(errno, "cannot write %s", path);
    store->exists = true;
    int errnum = disk_write(store->fd, bytes, size, store->size) < size ? errno : 0;
    store->size += errnum ? 0 : size;
    // What is left of a torn chunk would only stand in the way of the index.
    if (errnum && ftruncate(store->fd, (off_t)store->size) < 0)
        errnum = errno;
    if (!store->options->stays_open && close(take_fd(&store->fd)) < 0 && !errnum)
        errnum = errno;
    return errnum ? error_os(errnum, "cannot write %s", path) : NULL;
}

struct chunk_store *log_store_create(const struct log_store_options *options)
{
    struct log_store *store = NEW(struct log_store);
    *store = (struct log_store){ .store.append = append, .options = options, .fd = -1 };
    return &store->store;
}

// If this fails, the log stays whole where it is.
void log_store_move_to_copy(struct chunk_store *self)
{
    struct log_store *store = (struct log_store *)self;
    if (!store->exists)
        return;
    AUTO_FREE char *path = alloc_format("%s/" LOG_FILE, store->options->folder);
    AUTO_FREE char *copy = alloc_format("%s/" UNFINISHED_PREFIX "XXXXXX", store->options->folder);
    AUTO_CLOSE int from = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW), to = unfinished_file(copy);
    off_t done = 0;
    while ((uint64_t)done < store->size &&
           sendfile(to, from, &done, store->size - (uint64_t)done) > 0)
        continue;
    bool has_moved = (uint64_t)done == store->size && unfinished_finish(to, copy, path) == 0;
    if (has_moved && store->fd >= 0)
        close(take_fd(&store->fd));
    if (!has_moved && to >= 0)
        unlink(copy);
    unfinished_forget(copy);
}

void log_store_destroy(struct chunk_store *store)
{
    if (store)
        guard_close(&((struct log_store *)store)->fd);
    free(store);
}
