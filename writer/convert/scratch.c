#include "writer/convert/scratch.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/unfinished.h"
#include "writer/files/disk.h"

#include <errno.h>

// It lies beside the trace, since $TMPDIR may be memory itself.
static int create_file(struct scratch *scratch)
{
    AUTO_FREE char *path = alloc_format("%s/" UNFINISHED_PREFIX "XXXXXX", scratch->owner->folder);
    scratch->fd = unfinished_file(path);
    if (scratch->fd < 0)
        return errno;
    scratch->has_file = true;
    unlink(path);
    unfinished_forget(path);
    return 0;
}

static int store(struct scratch *scratch, const struct scratch_page *page)
{
    int errnum = scratch->has_file ? 0 : create_file(scratch);
    if (!errnum && disk_write(scratch->fd, page->bytes, SCRATCH_PAGE_SIZE,
                              page->number * SCRATCH_PAGE_SIZE) < SCRATCH_PAGE_SIZE)
        errnum = errno;
    return errnum;
}

static int load(const struct scratch *scratch, const struct scratch_page *page)
{
    uint64_t offset = page->number * SCRATCH_PAGE_SIZE;
    return file_read_at(scratch->fd, page->bytes, SCRATCH_PAGE_SIZE, offset) ? 0 : EIO;
}

static struct scratch_page *page_at(struct scratch *scratch, uint64_t offset)
{
    uint64_t number = offset / SCRATCH_PAGE_SIZE;
    struct scratch_page *page = &scratch->pages[number % SCRATCH_PAGES];
    if (page->bytes && page->number == number)
        return page;
    struct new_file *owner = scratch->owner;
    if (page->is_changed && !owner->errnum)
        owner->errnum = store(scratch, page);
    *page = (struct scratch_page){ page->bytes ? page->bytes : alloc_zeroed(1, SCRATCH_PAGE_SIZE),
                                   number, false };
    if (number * SCRATCH_PAGE_SIZE < scratch->size && !owner->errnum)
        owner->errnum = load(scratch, page);
    return page;
}

void scratch_write(struct scratch *scratch, uint64_t offset, const void *bytes, size_t size)
{
    for (size_t done = 0, part; done < size; done += part) {
        struct scratch_page *page = page_at(scratch, offset + done);
        size_t start = (offset + done) % SCRATCH_PAGE_SIZE;
        part = MIN(size - done, SCRATCH_PAGE_SIZE - start);
        memcpy(page->bytes + start, (const char *)bytes + done, part);
        page->is_changed = true;
    }
    scratch->size = MAX(scratch->size, offset + size);
}

void scratch_read(struct scratch *scratch, uint64_t offset, void *bytes, size_t size)
{
    for (size_t done = 0, part; done < size; done += part) {
        const struct scratch_page *page = page_at(scratch, offset + done);
        size_t start = (offset + done) % SCRATCH_PAGE_SIZE;
        part = MIN(size - done, SCRATCH_PAGE_SIZE - start);
        memcpy((char *)bytes + done, page->bytes + start, part);
    }
    if (scratch->owner->errnum)
        memset(bytes, 0, size);
}

void scratch_free(struct scratch *scratch)
{
    for (size_t i = 0; i < SCRATCH_PAGES; i++)
        free(scratch->pages[i].bytes);
    if (scratch->has_file)
        close(scratch->fd);
}
