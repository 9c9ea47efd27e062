#include "writer/export/html.h"

#include "base/alloc.h"
#include "base/base64.h"
#include "viewer/assets.h"
#include "writer/export/page/numbers.h"
#include "writer/export/page/step_store.h"
#include "writer/json_text.h"

#define ZLIB_CONST
#include <zlib.h>

#define SMALLER_PAGE                                                                               \
    "choose a part of it with --steps FROM:TO, --entry FUNCTION, --line FILE:LINE or --fuel N"

// Whole groups of three bytes, so that the pieces of base64 join up.
enum { PACKED_AT_ONCE = 3 << 16, PACKING_LEVEL = 4 };

struct html {
    struct sink sink;
    struct export_context context;
    struct html_options options;
    struct page_contents contents;
    struct step_store store;
};

struct error *html_check_size(uint64_t trace_bytes)
{
    if (trace_bytes <= (uint64_t)HTML_MOST_TRACE_GIGABYTES << 30)
        return NULL;
    return error_new("a page holds a trace of at most %d GB, and this one is larger; " SMALLER_PAGE,
                     HTML_MOST_TRACE_GIGABYTES);
}

static bool has_too_many_bytes(const struct step_store *store)
{
    return store->bytes.size + store->values.nodes.size + store->objects.bytes.size +
               store->objects.cell_count * sizeof(uint32_t) >
           HTML_MOST_BYTES;
}

static bool emit(struct sink *self, const struct event *event)
{
    struct step_store *store = &((struct html *)self)->store;
    step_store_add(store, event);
    return store->step_count <= HTML_MOST_STEPS && !has_too_many_bytes(store);
}

// As base64, no text of the program's can end the element or be taken for markup.
static void add_packed(struct export_file *file, const char *name, const struct buffer *data)
{
    AUTO_BUFFER struct buffer packed = { 0 };
    z_stream stream = { .next_in = (const Bytef *)data->bytes, .avail_in = (uInt)data->size };
    if (deflateInit(&stream, PACKING_LEVEL) != Z_OK)
        abort(); // out of memory
    buffer_format(&file->text, "<script type=\"application/octet-stream\" id=\"data-%s\">", name);
    for (int status = Z_OK; status == Z_OK;) {
        stream.next_out = (Bytef *)buffer_reserve(&packed, PACKED_AT_ONCE);
        stream.avail_out = PACKED_AT_ONCE;
        status = deflate(&stream, Z_FINISH);
        base64_add(&file->text, packed.bytes, PACKED_AT_ONCE - stream.avail_out);
        export_file_pass_on(file);
    }
    deflateEnd(&stream);
    buffer_add_string(&file->text, "</script>\n");
}

// Only the page's own script may run, and nothing may be fetched.
static void add_head(struct buffer *out)
{
    buffer_add_string(
        out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
             "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
             "base-uri 'none'; form-action 'none'; style-src 'unsafe-inline'; script-src 'sha256-");
    base64_add(out, (const char *)viewer_script_hash, sizeof(viewer_script_hash));
    buffer_format(out,
                  "'\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                  "<title>ctrace</title>\n<style>\n%s</style>\n%s",
                  viewer_style, viewer_body);
}

// Adds to the object that the contents have left open.
static void add_counts(const struct html *html, struct buffer *out)
{
    const struct step_store *store = &html->store;
    json_add_number(out, ",\"stepCount\":", store->step_count);
    json_add_number(out, ",\"stepsLeftOut\":", store->steps_left_out);
    json_add_number(out, ",\"callerCount\":", store->caller_count);
    json_add_number(out, ",\"callCount\":", store->call_count);
    json_add_number(out, ",\"objectCount\":", store->objects.object_count);
    json_add_number(out, ",\"changeCount\":", store->objects.change_count);
    json_add_number(out, ",\"depth\":", html->options.depth);
    buffer_format(out, ",\"hasLog\":%s,\"signal\":", html->options.has_log ? "true" : "false");
    json_add_string(out, html->options.signal);
    buffer_add_byte(out, '}');
}

static struct error *finish(struct sink *self)
{
    struct html *html = (struct html *)self;
    struct step_store *store = &html->store;
    struct export_file *file = html->context.file;
    if (store->step_count > HTML_MOST_STEPS)
        return error_new(
            "a page holds at most %d million steps, and this trace has more; " SMALLER_PAGE,
            HTML_MOST_STEPS / 1000000);
    if (has_too_many_bytes(store))
        return error_new("a page holds at most %d MB of changed values, and this trace has that "
                         "after %u steps; " SMALLER_PAGE,
                         HTML_MOST_BYTES >> 20, store->step_count);
    if (!store->step_count)
        return error_new("the trace has no steps to show");
    AUTO_BUFFER struct buffer part = { 0 };
    add_head(&file->text);
    contents_write(&html->contents, html->context.facts, html->options.sources, &part);
    part.size--; // to add to the object
    add_counts(html, &part);
    add_packed(file, "contents", &part);
    add_packed(file, "steps", &store->bytes);
    add_packed(file, "values", &store->values.nodes);
    add_packed(file, "objects", &store->objects.bytes);
    buffer_format(&file->text, "<script type=\"module\">%s</script>\n</html>\n", viewer_script);
    return NULL;
}

static void destroy(struct sink *self)
{
    struct html *html = (struct html *)self;
    step_store_free(&html->store);
    contents_free(&html->contents);
    free(html);
}

struct sink *html_create(const struct export_context *context, const struct html_options *options)
{
    static const struct sink_ops ops = { .emit = emit, .finish = finish, .destroy = destroy };
    struct html *html = NEW(struct html);
    *html = (struct html){ .sink.ops = &ops, .context = *context, .options = *options };
    step_store_init(&html->store, &html->contents);
    return &html->sink;
}

struct object_listener *html_listener(struct sink *html)
{
    return &((struct html *)html)->store.listener;
}

uint64_t html_fitting_steps(const struct sink *html)
{
    const struct step_store *store = &((const struct html *)html)->store;
    return store->step_count > HTML_MOST_STEPS || has_too_many_bytes(store) ? store->step_count : 0;
}
