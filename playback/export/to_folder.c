#include "playback/export/to_folder.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "base/shell_words.h"
#include "base/short_text.h"
#include "reader/folder/children.h"
#include "writer/codetracer/sink.h"
#include "writer/convert/binary.h"
#include "writer/convert/container.h"
#include "writer/export/original_trace.h"
#include "writer/files/folder_hold.h"

#include <libgen.h>

// The folder is taken at the first step, so that a filter that matches nothing disturbs nothing.
struct folder_copy {
    struct sink sink;
    const struct playback *playback;
    const struct export_settings *settings;
    const char *folder;
    struct folder_hold hold;
    struct size_allowance *allowance;
    struct original_trace original;
    enum float_style float_style;
    struct sink *writer;
    struct error *error;
    uint64_t steps_left_out;
};

static struct error *begin_copy(struct folder_copy *copy)
{
    struct error *error = folder_hold_claim(&copy->hold);
    if (error)
        return error;
    copy->original = original_trace_read(reader_folder(copy->playback->reader),
                                         reader_facts(copy->playback->reader));
    copy->original.has_log = reader_run(copy->playback->reader);
    copy->float_style = copy->original.float_style;
    float_style_named(copy->settings->float_style, &copy->float_style);
    if (copy->settings->binary)
        copy->float_style = FLOAT_STRING; // as trace.bin has them
    error = original_trace_write_metadata(&copy->original, copy->folder, copy->float_style,
                                          export_is_filtered(copy->settings), 0);
    if (!error)
        copy->writer = codetracer_create(
            &(struct codetracer_options){ .folder = copy->folder,
                                          .main_source = copy->original.main_source,
                                          .float_style = copy->float_style,
                                          .allowance = copy->allowance,
                                          .cut_note = CUT_NOTE,
                                          .warn = copy->playback->listener->warn,
                                          .warn_context = copy->playback->listener->context,
                                          .is_copy = true,
                                          .read_source = playback_source_bytes,
                                          .source_context = copy->playback->reader });
    return error;
}

static struct error *end_copy(struct folder_copy *copy)
{
    struct codetracer_totals totals = codetracer_totals(copy->writer);
    if (totals.is_full)
        playback_note(
            copy->playback,
            "%s is cut after %s steps, at --max-size %s; raise that, or choose fewer with --steps "
            "FROM:TO",
            copy->folder, count_text(totals.steps).text, size_text(copy->allowance->limit).text);
    copy->original.is_copied = true;
    return original_trace_write_metadata(&copy->original, copy->folder, copy->float_style,
                                         export_is_filtered(copy->settings),
                                         totals.is_full ? totals.steps : 0);
}

static bool emit(struct sink *self, const struct event *event)
{
    struct folder_copy *copy = (struct folder_copy *)self;
    if (event->kind == EVENT_GAP) {
        copy->steps_left_out += event->steps_left_out;
        return true;
    }
    if (!copy->writer && !copy->error)
        copy->error = begin_copy(copy);
    return copy->writer && sink_emit(copy->writer, event);
}

static struct error *finish(struct sink *self)
{
    struct folder_copy *copy = (struct folder_copy *)self;
    if (copy->writer)
        return sink_finish(copy->writer);
    return copy->error ? copy->error
                       : error_new("%s has no steps", reader_folder(copy->playback->reader));
}

static struct error *copy_children(const struct playback *parent,
                                   const struct export_settings *settings,
                                   struct size_allowance *allowance, const char *folder);

// The copy counts as whole only once those of its children are there too.
static struct error *copy_trace(struct playback *playback, const struct export_settings *settings,
                                struct size_allowance *allowance, const char *folder, bool is_child)
{
    static const struct sink_ops OPS = { .emit = emit, .finish = finish };
    struct folder_copy copy = { .sink.ops = &OPS,
                                .playback = playback,
                                .settings = settings,
                                .folder = folder,
                                .hold = folder_hold_plan(folder),
                                .allowance = allowance };
    struct error *error = filters_emit(playback, &settings->filters, &copy.sink);
    bool is_cut = !error && codetracer_totals(copy.writer).is_full;
    if (!error) {
        if (!is_child)
            error = copy_children(playback, settings, allowance, folder);
        error = error_first(error, end_copy(&copy));
    }
    folder_hold_release(&copy.hold);
    sink_destroy(copy.writer);
    original_trace_free(&copy.original);
    if (!error)
        error = settings->binary ? binary_write(folder) : container_write(folder);
    if (!error && !is_cut && copy.steps_left_out)
        playback_note(playback, "the filters left out %s step%s, and the others are numbered anew",
                      count_text(copy.steps_left_out).text, copy.steps_left_out == 1 ? "" : "s");
    return error;
}

static struct error *copy_child(const struct playback *parent, const char *from,
                                const struct export_settings *settings,
                                struct size_allowance *allowance, const char *folder)
{
    AUTO_FREE char *to = alloc_format("%s/children/%s", folder, path_file_name(from));
    if (!children_is_folder(from)) {
        playback_note(parent, "left out %s, which is not a folder", from);
        return NULL;
    }
    struct playback playback;
    struct error *error =
        playback_open(&playback, from,
                      &(struct playback_options){ &settings->filters.limits,
                                                  .log_in_true_order = true, .is_quiet = true },
                      parent->listener);
    if (error)
        return error;
    error = copy_trace(&playback, settings, allowance, to, true);
    playback_close(&playback);
    return error;
}

// One child that cannot be read does not keep the others from being copied.
static struct error *copy_children(const struct playback *parent,
                                   const struct export_settings *settings,
                                   struct size_allowance *allowance, const char *folder)
{
    const char *original = reader_folder(parent->reader);
    folder_list children = children_list(original);
    bool is_filtered = export_is_filtered(settings);
    if (children.count && is_filtered)
        playback_note(parent, "left out the traces in %s/children; export each by its own folder",
                      original);
    struct error *error = NULL;
    for (size_t i = 0; !is_filtered && i < children.count; i++)
        error =
            error_first(error, copy_child(parent, children.items[i], settings, allowance, folder));
    children_free(&children);
    return error;
}

// As realpath(), but the last parts need not exist yet.
static char *real_place(const char *path)
{
    char *real = realpath(path, NULL);
    if (real)
        return real;
    AUTO_FREE char *for_parent = alloc_string(path);
    AUTO_FREE char *for_name = alloc_string(path);
    const char *parent = dirname(for_parent);
    if (strcmp(parent, path) == 0)
        return alloc_string(path);
    AUTO_FREE char *real_parent = real_place(parent);
    AUTO_FREE char *joined = path_resolve(real_parent, basename(for_name));
    real = realpath(joined, NULL); // `missing/..` may have led back to something that exists
    return real ? real : alloc_string(joined);
}

static bool overlaps(const char *real_input, const char *path)
{
    AUTO_FREE char *real = real_place(path);
    return strcmp(real, real_input) == 0 || path_is_under(real_input, real);
}

// Taking the folder moves what is in it, and deletes what was in its .old.
static struct error *check_apart(const char *input, const char *folder)
{
    AUTO_FREE char *real_input = real_place(input);
    AUTO_FREE char *real = real_place(folder);
    if (overlaps(real_input, real) || path_is_under(real, real_input))
        return error_new("%s would be written over or into the trace that is read: name another "
                         "folder with -o",
                         folder);
    int length = (int)strlen(folder);
    while (length > 1 && folder[length - 1] == '/')
        length--;
    AUTO_FREE char *old = alloc_format("%.*s.old", length, folder);
    AUTO_FREE char *real_old = alloc_format("%s.old", real);
    AUTO_FREE char *metadata = alloc_format("%s/trace_metadata.json", real);
    if (access(metadata, F_OK) == 0 &&
        (overlaps(real_input, old) || overlaps(real_input, real_old)))
        return error_new("the trace in %s would move over the one that is read: name another "
                         "folder with -o",
                         folder);
    return NULL;
}

struct error *export_to_folder(struct playback *playback, const struct export_settings *settings,
                               const char *folder)
{
    if (strcmp(folder, "-") == 0)
        return error_new("a CodeTracer trace is a folder, and cannot go to stdout");
    const char *input = reader_folder(playback->reader);
    struct error *error = *folder ? check_apart(input, folder) : NULL;
    if (!error)
        error = folder_hold_check(folder);
    struct size_allowance allowance = { .limit = export_max_size(settings, 1 << 30) };
    if (!error)
        error = copy_trace(playback, settings, &allowance, folder, false);
    if (error)
        return error;
    AUTO_FREE char *word = shell_word(folder);
    playback_note(playback, "open it in CodeTracer with: ct replay --trace-folder=%s", word);
    return NULL;
}
