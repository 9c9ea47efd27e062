#include "reader/json/binary_events.h"

#include "base/alloc.h"
#include "base/file.h"
#include "model/codetracer_files.h"
#include "reader/json/cbor_text.h"
#include "reader/json/limits.h"

#include <inttypes.h>
#include <unistd.h>
#include <zstd.h>

// A frame ends with the event that has filled it.
enum { MAX_FRAME_SIZE = MAX_EVENT_SIZE + (64 << 20) };

struct binary_events {
    int fd;
    const char *path;
    uint64_t frame, frames_end; // offsets; 0 until the file is first read
    uint64_t entry, entries_end;
    struct buffer packed, items;
    struct cbor_text text;
};

struct binary_events *binary_events_create(int fd, const char *path)
{
    struct binary_events *events = NEW(struct binary_events);
    events->fd = fd;
    events->path = path;
    return events;
}

void binary_events_destroy(struct binary_events *events)
{
    if (!events)
        return;
    buffer_free(&events->packed);
    buffer_free(&events->items);
    cbor_text_free(&events->text);
    free(events);
}

static struct error *fault(const struct binary_events *events, uint64_t offset, const char *cause)
{
    return error_new("%s: byte %" PRIu64 ": %s; export it again", events->path, offset, cause);
}

static struct error *find_frames(struct binary_events *events)
{
    char header[BINARY_HEADER_SIZE];
    if (!file_read_at(events->fd, header, sizeof(header), 0) ||
        memcmp(header, BINARY_HEADER, sizeof(header)) != 0)
        return fault(events, 0, "this is not the start of a " BINARY_EVENTS_FILE " of version 1");
    struct seek_head head;
    struct seek_footer footer;
    uint64_t size = (uint64_t)lseek(events->fd, 0, SEEK_END);
    if (!file_read_at(events->fd, &footer, sizeof(footer), size - sizeof(footer)) ||
        footer.magic != SEEK_FOOTER_MAGIC)
        return fault(events, size, "it is cut off in front of the end of its seek table");
    uint64_t table_size = (uint64_t)footer.frame_count * sizeof(struct seek_entry) + sizeof(footer);
    if (footer.flags || size < BINARY_HEADER_SIZE + sizeof(head) + table_size ||
        !file_read_at(events->fd, &head, sizeof(head), size - table_size - sizeof(head)) ||
        head.magic != SEEK_TABLE_MAGIC || head.size != table_size)
        return fault(events, size - sizeof(footer), "the seek table is damaged");
    events->frame = BINARY_HEADER_SIZE;
    events->entry = size - table_size;
    events->frames_end = events->entry - sizeof(head);
    events->entries_end = size - sizeof(footer);
    return NULL;
}

static struct error *read_frame(struct binary_events *events, struct buffer *out)
{
    struct seek_entry entry;
    struct buffer *items = &events->items;
    if (!file_read_at(events->fd, &entry, sizeof(entry), events->entry) ||
        entry.packed_size > events->frames_end - events->frame ||
        items->size + entry.size > MAX_FRAME_SIZE)
        return fault(events, events->entry, "the seek table is damaged");
    char *packed = buffer_reserve(&events->packed, entry.packed_size);
    if (!file_read_at(events->fd, packed, entry.packed_size, events->frame) ||
        ZSTD_decompress(buffer_reserve(items, entry.size), entry.size, packed, entry.packed_size) !=
            entry.size)
        return fault(events, events->frame, "the frame is damaged, or not as the seek table says");
    items->size += entry.size;
    size_t done = cbor_text_add(&events->text, items->bytes, items->size, out);
    if (events->text.has_failed)
        return fault(events, events->frame, "the frame holds something other than events in CBOR");
    items->size -= done;
    memmove(items->bytes, items->bytes + done, items->size);
    events->frame += entry.packed_size;
    events->entry += sizeof(entry);
    return NULL;
}

struct error *binary_events_read(struct binary_events *events, struct buffer *out, bool *has_ended)
{
    if (!events->frame) {
        buffer_add_byte(out, '[');
        return find_frames(events);
    }
    if (events->entry < events->entries_end)
        return read_frame(events, out);
    if (events->frame != events->frames_end)
        return fault(events, events->frame, "the seek table lacks this frame");
    if (events->items.size || events->text.open.count)
        return fault(events, events->frame, "the last event is cut off");
    buffer_add_string(out, "\n]\n");
    *has_ended = true;
    return NULL;
}
