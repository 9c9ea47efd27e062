#include "cli/recording/live_listing.h"

#include "base/alloc.h"
#include "base/file.h"
#include "cli/common/terminal.h"
#include "writer/text/text_sinks.h"

#include <errno.h>
#include <unistd.h>

struct live_source {
    struct buffer text;
    VECTOR(size_t) starts; // of each line, and one behind the last; empty until it is read
};

struct live_listing {
    struct sink sink;
    struct sink *listing;
    struct source_versions *versions;
    FILE *out;
    bool has_failed;
    VECTOR(struct live_source) sources; // by index
};

static void read_source(struct source_versions *versions, struct live_source *source,
                        const char *path)
{
    struct buffer *text = &source->text;
    source_versions_text(versions, path, text); // the writer warns if there is none
    if (text->size && text->bytes[text->size - 1] != '\n')
        buffer_add_byte(text, '\n');
    vector_push(&source->starts, 0);
    for (size_t at = 0; at < text->size; at++)
        if (text->bytes[at] == '\n')
            vector_push(&source->starts, at + 1);
}

static struct source_line find_line(void *context, const struct source_file *file, uint32_t line)
{
    struct live_listing *live = context;
    struct live_source *source = vector_at(&live->sources, file->index);
    if (!source->starts.count)
        read_source(live->versions, source, file->path);
    if (!line || line >= source->starts.count)
        return (struct source_line){ 0 };
    const size_t *start = &source->starts.items[line - 1];
    return (struct source_line){ source->text.bytes + start[0], start[1] - start[0] - 1 };
}

static ssize_t write_over_progress(void *progress, const char *bytes, size_t size)
{
    progress_erase(progress);
    errno = file_write_all(STDERR_FILENO, bytes, size);
    return errno ? 0 : (ssize_t)size;
}

static bool emit(struct sink *self, const struct event *event)
{
    struct live_listing *live = (struct live_listing *)self;
    live->has_failed = live->has_failed || !sink_emit(live->listing, event);
    return true;
}

static struct error *finish(struct sink *self)
{
    error_free(sink_finish(((struct live_listing *)self)->listing));
    return NULL;
}

static void destroy(struct sink *self)
{
    struct live_listing *live = (struct live_listing *)self;
    sink_destroy(live->listing);
    fclose(live->out);
    vector_each(source, &live->sources) {
        buffer_free(&source->text);
        vector_free(&source->starts);
    }
    vector_free(&live->sources);
    free(live);
}

struct sink *live_listing_create(unsigned verbosity, struct progress *progress,
                                 struct source_versions *versions)
{
    static const struct sink_ops ops = { .emit = emit, .finish = finish, .destroy = destroy };
    struct live_listing *live = NEW(struct live_listing);
    live->sink.ops = &ops;
    live->versions = versions;
    live->out = fopencookie(progress, "w", (cookie_io_functions_t){ .write = write_over_progress });
    if (!live->out) // only for want of memory
        abort();
    setvbuf(live->out, NULL, _IONBF, 0);
    live->listing = listing_create(&(struct text_options){
        .out = live->out,
        .sources = { find_line, live },
        .detail = MIN(verbosity, DETAIL_ALL_VALUES),
        .has_color = terminal_wants_color(COLOR_AUTO, STDERR_FILENO),
        .folds = !verbosity,
        .joins_output = !verbosity,
    });
    return &live->sink;
}
