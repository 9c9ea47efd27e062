#include "reader/events/true_order.h"

#include "base/file.h"
#include "reader/events/flat_event.h"

#include <errno.h>
#include <unistd.h>

enum { WRITE_SIZE = 256 * 1024 };

static struct error *file_failure(int errnum)
{
    return error_os(errnum, "cannot sort the threads in a temporary file in %s (see TMPDIR)",
                    file_temporary_folder());
}

static struct error *create_file(struct true_order *merger)
{
    merger->fd = file_open_temporary();
    if (merger->fd < 0)
        return file_failure(errno);
    merger->is_merging = true;
    return NULL;
}

static struct error *flush(struct true_order *merger)
{
    int errnum = file_write_all(merger->fd, merger->bytes.bytes, merger->bytes.size);
    merger->written += merger->bytes.size;
    merger->bytes.size = 0;
    return errnum ? file_failure(errnum) : NULL;
}

static void store(struct true_order *merger, const struct event *event)
{
    struct buffer *out = &merger->bytes;
    struct flat_header header = { event->order, 0 };
    buffer_add(out, &header, sizeof(header));
    size_t start = out->size;
    flat_event_add(out, event);
    header.size = out->size - start;
    memcpy(out->bytes + start - sizeof(header), &header, sizeof(header));
    if (!merger->runs.count || event->order < merger->latest_order)
        vector_push(&merger->runs, (struct sorted_run){ header, merger->written + start, 0 });
    vector_last(&merger->runs)->end = merger->written + out->size;
    merger->latest_order = event->order;
}

// Events of one order keep the sequence that they have in the trace.
static bool comes_before(const struct sorted_run *a, const struct sorted_run *b)
{
    return a->next.order != b->next.order ? a->next.order < b->next.order : a->offset < b->offset;
}

static void sift_down(struct true_order *merger, size_t index)
{
    struct sorted_run *runs = merger->runs.items;
    for (size_t child; (child = 2 * index + 1) < merger->runs.count; index = child) {
        child += child + 1 < merger->runs.count && comes_before(&runs[child + 1], &runs[child]);
        if (!comes_before(&runs[child], &runs[index]))
            return;
        struct sorted_run moved = runs[index];
        runs[index] = runs[child];
        runs[child] = moved;
    }
}

static struct error *store_the_rest(struct true_order *merger, struct event_builder *source,
                                    const struct event *event)
{
    struct error *error = create_file(merger);
    while (!error && event) {
        store(merger, event);
        merger->error = event_builder_next(source, &event);
        if (!event || merger->bytes.size >= WRITE_SIZE)
            error = flush(merger);
    }
    if (error)
        merger->runs.count = 0;
    for (size_t i = merger->runs.count / 2; i--;)
        sift_down(merger, i);
    return error;
}

static struct error *load_earliest(struct true_order *merger, const struct event **event)
{
    struct sorted_run *run = &merger->runs.items[0];
    size_t size = run->next.size;
    bool is_last = run->offset + size == run->end;
    size_t wanted = size + (is_last ? 0 : sizeof(run->next));
    char *bytes = buffer_reserve(&merger->bytes, wanted);
    ssize_t got = pread(merger->fd, bytes, wanted, (off_t)run->offset);
    if (got != (ssize_t)wanted)
        return file_failure(got < 0 ? errno : EIO);
    if (is_last) {
        vector_swap_remove(&merger->runs, run);
    } else {
        memcpy(&run->next, bytes + size, sizeof(run->next));
        run->offset += wanted;
    }
    sift_down(merger, 0);
    *event = flat_event_restore(bytes);
    return NULL;
}

struct error *true_order_next(struct true_order *merger, struct event_builder *source,
                              const struct event **event)
{
    struct error *error = NULL;
    if (!merger->is_merging) {
        error = event_builder_next(source, event);
        if (error || !*event || (*event)->order == (*event)->number)
            return error;
        error = store_the_rest(merger, source, *event);
    }
    *event = NULL;
    if (error)
        return error;
    if (merger->runs.count)
        return load_earliest(merger, event);
    error = merger->error;
    merger->error = NULL;
    return error;
}

void true_order_free(struct true_order *merger)
{
    if (merger->is_merging)
        close(merger->fd);
    buffer_free(&merger->bytes);
    vector_free(&merger->runs);
    error_free(merger->error);
}
