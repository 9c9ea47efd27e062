#include "writer/codetracer/output/trace_file.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "writer/files/disk.h"

#include <errno.h>
#include <fcntl.h>

struct error *trace_file_create(struct trace_file *file, const char *folder)
{
    AUTO_FREE char *path = alloc_format("%s/trace.json", folder);
    int fd = disk_open(path, O_EXCL);
    if (fd < 0)
        return error_os(errno, "cannot write %s", path);
    write_queue_begin(&file->queue, path, fd);
    return NULL;
}

bool trace_file_flush(struct trace_file *file)
{
    struct text_block *block = &file->block;
    if (!block->text.size)
        return true;
    struct file_extent after = { block->before.bytes + block->text.size, file->steps, file->paths };
    if (!block->before.bytes)
        block->text.bytes[0] = '['; // in place of the first event's comma
    buffer_add_string(&block->text, TRACE_END);
    bool is_sound = !file->queue.path || write_queue_submit(&file->queue, block);
    block->text.size = 0;
    block->before = after;
    return is_sound;
}

static bool starts_with(const char *text, const char *end, const char *prefix)
{
    return (size_t)(end - text) >= strlen(prefix) && memcmp(text, prefix, strlen(prefix)) == 0;
}

// What the file holds if it ends in front of the last Step that leaves room to close. No other
// line will do: it could part a Step from its Call, or a type from the types of its fields.
static struct file_extent last_whole_step(const struct write_failure *failure)
{
    const struct text_block *block = failure->block;
    const char *text = block->text.bytes, *end = text + block->text.size;
    struct file_extent kept = block->before, seen = block->before;
    for (const char *at = text; at && (size_t)(at - text) + strlen(TRACE_END) <= failure->written;
         at = memmem(at + 1, (size_t)(end - at - 1), EVENT_START, strlen(EVENT_START))) {
        seen.bytes = block->before.bytes + (size_t)(at - text);
        if (starts_with(at, end, EVENT_START "{\"Step\"")) {
            kept = seen;
            seen.steps++;
        }
        seen.paths += starts_with(at + 1, end, "\n{\"Path\"");
    }
    return kept.steps ? kept : (struct file_extent){ 0 };
}

static struct error *cut_back(struct trace_file *file, struct file_extent *ret)
{
    *ret = last_whole_step(&file->queue.failure);
    const char *end = ret->bytes ? TRACE_END : "[" TRACE_END;
    int errnum = disk_write_end(write_queue_descriptor(&file->queue), end, strlen(end), ret->bytes);
    ret->bytes += strlen(end);
    if (errnum)
        return error_os(file->queue.failure.errnum, "cannot write or close %s", file->queue.path);
    return error_os(file->queue.failure.errnum, "cannot write %s", file->queue.path);
}

struct error *trace_file_finish(struct trace_file *file, struct file_extent *ret)
{
    trace_file_flush(file);
    write_queue_drain(&file->queue);
    if (file->queue.failure.block)
        return cut_back(file, ret);
    *ret = file->block.before;
    ret->bytes += ret->bytes ? strlen(TRACE_END) : 0;
    // Network file systems report a full disk as late as this.
    if (file->queue.path && file->queue.fd >= 0 && close(take_fd(&file->queue.fd)) < 0)
        return error_os(errno, "cannot write %s", file->queue.path);
    return NULL;
}

void trace_file_free(struct trace_file *file)
{
    write_queue_free(&file->queue);
    buffer_free(&file->block.text);
}
