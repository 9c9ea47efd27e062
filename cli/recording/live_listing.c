#include "cli/recording/live_listing.h"

#include "base/alloc.h"
#include "base/file.h"
#include "cli/common/terminal.h"
#include "model/source_lines.h"
#include "writer/text/text_sinks.h"

#include <errno.h>
#include <unistd.h>

struct live_listing {
    struct sink sink;
    struct sink *listing;
    struct source_versions *versions;
    FILE *out;
    bool has_failed;
    VECTOR(struct source_lines) sources; // by index
};

static struct source_line find_line(void *context, const struct source_file *file, uint32_t line)
{
    struct live_listing *live = context;
    struct source_lines *source = vector_at(&live->sources, file->index);
    if (!source->starts.count) {
        // The writer warns if there is none.
        source_versions_text(live->versions, file->path, &source->text);
        source_lines_split(source);
    }
    return source_lines_at(source, line);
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
    vector_each(source, &live->sources)
        source_lines_free(source);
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
