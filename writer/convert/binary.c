#include "writer/convert/binary.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/vector.h"
#include "model/codetracer_files.h"
#include "writer/convert/cbor_items.h"
#include "writer/convert/new_file.h"
#include "writer/convert/own_json.h"

#include <errno.h>

enum { FRAME_SIZE = 2 << 20 };

struct binary_file {
    struct new_file file;
    struct buffer events, packed;
    VECTOR(struct seek_entry) frames;
};

static void copy_item(struct own_json *json, struct buffer *out, unsigned nesting);

static void copy_text(struct own_json *json, struct buffer *out)
{
    struct json_string text = own_json_string(json);
    cbor_add_text(out, text.bytes, text.size);
}

static void copy_object(struct own_json *json, struct buffer *out, unsigned nesting)
{
    size_t head = head_reserve(out), count = 0;
    do {
        copy_text(json, out);
        own_json_expect(json, ":");
        copy_item(json, out, nesting + 1);
        count++;
    } while (own_json_take(json, ","));
    own_json_expect(json, "}");
    cbor_fill_map_head(out, head, count);
}

static void copy_array(struct own_json *json, struct buffer *out, unsigned nesting)
{
    size_t head = head_reserve(out), count = 0;
    for (; !own_json_take(json, "]") && !json->has_failed; count++) {
        if (count)
            own_json_expect(json, ",");
        copy_item(json, out, nesting + 1);
    }
    cbor_fill_array_head(out, head, count);
}

static void copy_item(struct own_json *json, struct buffer *out, unsigned nesting)
{
    if (nesting > OWN_JSON_MAX_NESTING) {
        own_json_fail(json);
    } else if (*json->at == '"') {
        copy_text(json, out);
    } else if (own_json_take(json, "{")) {
        copy_object(json, out, nesting);
    } else if (own_json_take(json, "[")) {
        copy_array(json, out, nesting);
    } else if (*json->at == 't' || *json->at == 'f') {
        cbor_add_bool(out, own_json_bool(json));
    } else {
        bool is_negative = own_json_take(json, "-");
        cbor_add_integer(out, is_negative, own_json_number(json));
    }
}

static void add_frame(struct binary_file *self)
{
    new_file_pack(&self->file, self->events.bytes, self->events.size, &self->packed);
    new_file_add(&self->file, self->packed.bytes, self->packed.size);
    vector_push(&self->frames,
                (struct seek_entry){ (uint32_t)self->packed.size, (uint32_t)self->events.size });
    self->events.size = 0;
}

static void add_seek_table(struct binary_file *self)
{
    size_t size = self->frames.count * sizeof(struct seek_entry);
    struct seek_footer footer = { (uint32_t)self->frames.count, 0, SEEK_FOOTER_MAGIC };
    struct seek_head head = { SEEK_TABLE_MAGIC, (uint32_t)(size + sizeof(footer)) };
    new_file_add(&self->file, &head, sizeof(head));
    new_file_add(&self->file, self->frames.items, size);
    new_file_add(&self->file, &footer, sizeof(footer));
}

struct error *binary_write(const char *folder)
{
    AUTO_FREE char *events_path = alloc_format("%s/trace.json", folder);
    struct own_json json;
    own_json_open(&json, events_path);
    struct binary_file self = { 0 };
    new_file_begin(&self.file, folder, BINARY_EVENTS_FILE);
    if (unlink(events_path) < 0)
        new_file_fail(&self.file, errno);
    new_file_add(&self.file, BINARY_HEADER, BINARY_HEADER_SIZE);
    while (!self.file.errnum && own_json_next(&json)) {
        copy_item(&json, &self.events, 0);
        if (self.events.size >= FRAME_SIZE)
            add_frame(&self);
    }
    if (self.events.size)
        add_frame(&self);
    add_seek_table(&self);
    buffer_free(&self.events);
    buffer_free(&self.packed);
    vector_free(&self.frames);
    return new_file_finish(&self.file, own_json_close(&json));
}
