#include "playback/export/to_file.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/short_text.h"
#include "playback/export/target.h"
#include "query/objects/objects.h"
#include "reader/folder/children.h"
#include "writer/export/appmap.h"
#include "writer/export/graphery.h"
#include "writer/export/html.h"
#include "writer/export/lcov.h"
#include "writer/export/perfetto.h"

#include <inttypes.h>
#include <sys/stat.h>

enum { USUAL_RECORDS = 1000 };

// Stands in front of the format's sink, to count what the filters leave out.
struct file_export {
    struct sink sink;
    struct export_file file;
    struct export_context context;
    const char *path;
    struct sink *format;
    VECTOR(char *) notes; // worth passing on only if the export succeeds
    uint64_t steps_left_out;
    uint64_t memory_errors;
    bool is_shortened; // by a filter that the user has not asked for
    bool has_children, lacks_memory_errors;
};

static bool emit(struct sink *self, const struct event *event)
{
    struct file_export *export = (struct file_export *)self;
    if (event->kind == EVENT_GAP)
        export->steps_left_out += event->steps_left_out;
    export->memory_errors += event->kind == EVENT_IO && io_is_memory_error(&event->io);
    return sink_emit(export->format, event);
}

static bool needs_values(const struct sink *self, const struct event *event)
{
    return sink_needs_values(((const struct file_export *)self)->format, event);
}

static struct error *finish(struct sink *self)
{
    return sink_finish(((struct file_export *)self)->format);
}

static void keep_note(void *context, const char *message)
{
    struct file_export *export = context;
    vector_push(&export->notes, alloc_string(message));
}

static struct error *open_export(struct file_export *export, const struct playback *playback,
                                 const char *path)
{
    static const struct sink_ops OPS = { .emit = emit,
                                         .finish = finish,
                                         .needs_values = needs_values };
    *export = (struct file_export){
        .sink.ops = &OPS,
        .context = { &export->file, reader_facts(playback->reader), keep_note, export },
        .path = path,
    };
    return export_file_open(&export->file, path);
}

// Opens the file only if it is none of the user's.
static struct error *begin_export(struct file_export *export, const struct playback *playback,
                                  const struct export_settings *settings, enum export_kind kind,
                                  const char *path)
{
    struct error *error = target_check(path, settings->output, kind, playback->reader);
    return error ? error : open_export(export, playback, path);
}

static void note_outcome(const struct file_export *export, const struct playback *playback,
                         uint64_t size)
{
    vector_each(note, &export->notes)
        playback_note(playback, "%s", *note);
    if (export->steps_left_out && !export->is_shortened)
        playback_note(playback, "the filters left out %s step%s",
                      count_text(export->steps_left_out).text,
                      export_plural(export->steps_left_out));
    AUTO_FREE char *children = alloc_format("%s/children", reader_folder(playback->reader));
    if (export->memory_errors && export->lacks_memory_errors)
        playback_note(playback,
                      "left out the bad accesses to memory of %s line%s, which `ctrace show` has",
                      count_text(export->memory_errors).text, export_plural(export->memory_errors));
    if (!export->has_children && access(children, F_OK) == 0)
        playback_note(playback, "left out the traces in %s; export each by its own folder",
                      children);
    if (strcmp(export->path, "-") != 0)
        playback_note(playback, "wrote %s, %s", export->path, size_text(size).text);
}

// `error` is that of emitting the events.
static struct error *end_export(struct file_export *export, const struct playback *playback,
                                struct error *error)
{
    uint64_t size = export_file_size(&export->file);
    if (error)
        export_file_abandon(&export->file);
    else
        error = export_file_keep(&export->file);
    if (!error)
        note_outcome(export, playback, size);
    sink_destroy(export->format);
    vector_each(note, &export->notes)
        free(*note);
    vector_free(&export->notes);
    return error;
}

struct error *export_to_appmap(struct playback *playback, const struct export_settings *settings,
                               const char *path)
{
    struct file_export export;
    struct error *error = begin_export(&export, playback, settings, EXPORT_APPMAP, path);
    if (error)
        return error;
    struct appmap_options options = { .name = settings->name,
                                      .labels = settings->labels.items,
                                      .label_count = settings->labels.count,
                                      .max_size = export_max_size(settings, 9 << 20) };
    const struct run *run = reader_run(playback->reader);
    options.throws = run ? run_schema(run)->throws.items : NULL;
    options.throw_count = run ? run_schema(run)->throws.count : 0;
    export.lacks_memory_errors = true;
    export.format = appmap_create(&export.context, &options);
    return end_export(&export, playback, filters_emit(playback, &settings->filters, &export.sink));
}

static bool find_write(void *run, size_t index, struct graphery_write *out)
{
    if (!run || index >= run_state(run)->changes.count)
        return false;
    const struct memory_change *change = &run_state(run)->changes.items[index];
    *out = (struct graphery_write){ change->address, change->origin.line ? change->size : 0,
                                    change->origin.step };
    return true;
}

struct error *export_to_graphery(struct playback *playback, const struct export_settings *settings,
                                 const char *path)
{
    struct file_export export;
    struct error *error = begin_export(&export, playback, settings, EXPORT_GRAPHERY, path);
    if (error)
        return error;
    struct graphery_options options = { settings->source, settings->filters.thread,
                                        settings->records == NOT_GIVEN ? USUAL_RECORDS
                                                                       : settings->records,
                                        find_write, reader_run(playback->reader) };
    export.lacks_memory_errors = true;
    export.format = graphery_create(&export.context, &options);
    error = filters_emit_watched(playback, &settings->filters, &export.sink,
                                 graphery_watcher(export.format));
    return end_export(&export, playback, error);
}

struct error *export_to_perfetto(struct playback *playback, const struct export_settings *settings,
                                 const char *path)
{
    struct file_export export;
    struct error *error = begin_export(&export, playback, settings, EXPORT_PERFETTO, path);
    if (error)
        return error;
    export.format =
        perfetto_create(&export.context, settings->watched.items, settings->watched.count);
    return end_export(&export, playback, filters_emit(playback, &settings->filters, &export.sink));
}

static struct error *add_code(struct file_export *export, struct trace_reader *reader)
{
    AUTO_BUFFER struct buffer lines = { 0 };
    struct error *error = reader_run(reader) ? run_read_lines(reader_run(reader), &lines) : NULL;
    if (!error && !lines.size)
        export_note(
            &export->context,
            "%s does not list the lines that never ran, so they are left out and the "
            "percentages are too high; only a log that was closed has them, so record again",
            reader_folder(reader));
    else if (!error && !lcov_add_code(export->format, &lines))
        error =
            error_new("the list of lines in %s is damaged; record again", reader_folder(reader));
    return error;
}

static struct error *add_child_coverage(struct file_export *export, struct playback *playback,
                                        const char *folder)
{
    struct reader_options options = { &playback->catalog, .log_in_true_order = true,
                                      .without_values = true, .warn = playback->listener->warn,
                                      .warn_context = playback->listener->context };
    struct trace_reader *reader;
    if (!children_is_folder(folder))
        return error_new("%s is not a folder; move it away", folder);
    struct error *error = reader_open(folder, &options, &reader);
    if (error)
        return error;
    playback_note_partial(playback, folder, reader_facts(reader), true);
    error = add_code(export, reader);
    if (!error)
        error = reader_emit_all(reader, export->format);
    reader_close(reader);
    return error_first(error, sink_finish(export->format));
}

// The coverage of a test suite is that of all its processes.
struct error *export_to_lcov(struct playback *playback, const struct export_settings *settings,
                             const char *path)
{
    struct file_export export;
    struct error *error = begin_export(&export, playback, settings, EXPORT_LCOV, path);
    if (error)
        return error;
    export.format = lcov_create(&export.context, &playback->catalog);
    export.has_children = !export_is_filtered(settings);
    error = add_code(&export, playback->reader);
    if (!error)
        error = filters_emit(playback, &settings->filters, &export.sink);
    folder_list children = children_list(reader_folder(playback->reader));
    for (size_t i = 0; !error && export.has_children && i < children.count; i++)
        error = add_child_coverage(&export, playback, children.items[i]);
    if (export.has_children && children.count)
        export_note(&export.context, "the counts are those of all %s processes together",
                    count_text(children.count + 1).text);
    children_free(&children);
    if (!error)
        lcov_write(export.format);
    return end_export(&export, playback, error);
}

// The size of trace.json, or 0 if there is none.
static uint64_t stored_size(const struct playback *playback)
{
    AUTO_FREE char *path = alloc_format("%s/trace.json", reader_folder(playback->reader));
    struct stat status;
    return stat(path, &status) == 0 ? (uint64_t)status.st_size : 0;
}

// Sets *fitting to how many steps would fit, if those that the filters let through do not.
static struct error *try_page(struct playback *playback, const struct filter_settings *filters,
                              const char *path, bool is_shortened, uint64_t *fitting)
{
    struct file_export export;
    struct error *error = open_export(&export, playback, path);
    if (error)
        return error;
    export.is_shortened = is_shortened;
    struct run *run = reader_run(playback->reader);
    const struct run_facts *facts = export.context.facts;
    struct short_text signal = signal_name(facts->code);
    struct sink *page = html_create(
        &export.context, &(struct html_options){
                             { playback_source_bytes, playback->reader },
                             facts->ending && !strcmp(facts->ending, "signal") ? signal.text : "",
                             run,
                             run ? run_variables(run)->other.limits.depth : 0 });
    export.format = run ? objects_of_run(run, html_listener(page), page)
                        : objects_of_events(html_listener(page), page);
    error = filters_emit(playback, filters, &export.sink);
    *fitting = html_fitting_steps(page);
    error = end_export(&export, playback, error);
    sink_destroy(page);
    return error;
}

// What fills a page is known only once it is made.
static struct error *export_end_to_html(struct playback *playback, struct filter_settings filters,
                                        const char *path)
{
    enum { STEPS_OF_AN_END = 1000000 };
    uint64_t total = run_step_count(reader_run(playback->reader));
    uint64_t steps = total > HTML_MOST_STEPS ? STEPS_OF_AN_END : total;
    for (uint64_t fitting = 0;; steps = MIN(fitting, steps) * 3 / 4) {
        AUTO_FREE char *range = alloc_format("-%" PRIu64 ":", steps);
        filters.steps = steps < total ? range : NULL;
        struct error *error = try_page(playback, &filters, path, true, &fitting);
        if (!error && steps < total)
            playback_note(
                playback,
                "the run is too long for one page, which has its last %s of %s steps; choose "
                "others with --steps FROM:TO",
                count_text(steps).text, count_text(total).text);
        if (!error || MIN(fitting, steps) < 2)
            return error;
        error_free(error);
    }
}

struct error *export_to_html(struct playback *playback, const struct export_settings *settings,
                             const char *path)
{
    uint64_t fitting;
    struct error *error = target_check(path, settings->output, EXPORT_HTML, playback->reader);
    if (error)
        return error;
    if (reader_run(playback->reader) && !export_is_filtered(settings))
        return export_end_to_html(playback, settings->filters, path);
    error = export_is_filtered(settings) ? NULL : html_check_size(stored_size(playback));
    return error ? error : try_page(playback, &settings->filters, path, false, &fitting);
}
