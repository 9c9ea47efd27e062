#include "playback/filters.h"

#include "base/alloc.h"
#include "query/run_events.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

// Returns the end of the number, or `text` if it starts with none.
static const char *read_integer(const char *text, int64_t *number)
{
    if (!isdigit((unsigned char)text[*text == '-']))
        return text;
    char *end;
    errno = 0;
    *number = strtoll(text, &end, 10);
    return errno || *number == INT64_MIN ? text : end;
}

static struct error *read_line(struct arena *arena, const char *option, const char *text,
                               struct line_choice *choice)
{
    const char *colon = strrchr(text, ':');
    int64_t line = 0;
    if (!colon || colon == text || *read_integer(colon + 1, &line) || line < 1 || line > UINT32_MAX)
        return error_new("%s needs a file and a line, such as main.c:12, not '%s'", option, text);
    while (strncmp(text, "./", 2) == 0 || strncmp(text, "../", 3) == 0)
        text = strchr(text, '/') + 1;
    char *file = arena_string(arena, text);
    file[colon - text] = '\0';
    *choice = (struct line_choice){ file, (uint32_t)line };
    return NULL;
}

// Reads trace.json once more. Its faults are ignored here, since the real pass reports them.
// A run ends with its fatal signal, even if the steps of other threads are stored behind that one.
static uint64_t place_behind_last_step(const struct playback *playback)
{
    if (reader_run(playback->reader))
        return run_step_count(reader_run(playback->reader));
    struct catalog catalog = { 0 };
    struct reader_options options = { &catalog, .without_values = true };
    struct trace_reader *reader;
    const struct event *event;
    uint64_t end = 0;
    struct error *error = reader_open(playback->path, &options, &reader);
    if (!error) {
        while (!(error = reader_next(reader, &event)) && event) {
            uint64_t behind = (playback->in_true_order ? event->order : event->number) + 1;
            if (event->kind == EVENT_STEP || event->kind == EVENT_CALL)
                end = MAX(end, behind);
            else if (event->kind == EVENT_IO && io_is_fatal_signal(&event->io) &&
                     reader_facts(reader)->version)
                end = behind;
        }
        reader_close(reader);
    }
    error_free(error);
    catalog_free(&catalog);
    return end;
}

// A negative number counts from the end of the order in which the steps are read.
static struct step_bound bound_of(const struct playback *playback, int64_t number, uint64_t end)
{
    if (number >= 0)
        return (struct step_bound){ (uint64_t)number, false };
    return (struct step_bound){ end - MIN(end, (uint64_t)-number),
                                playback->in_true_order && !reader_run(playback->reader) };
}

static struct error *read_steps(const struct playback *playback, const char *text,
                                struct step_filter_options *options)
{
    int64_t from = 0, to = INT64_MAX;
    const char *rest = read_integer(text, &from);
    if (from < 0)
        to = -1;
    if (*rest == ':')
        rest = read_integer(rest + 1, &to);
    else
        to = from;
    if (*rest)
        return error_new("--steps needs a range such as 10:20, 10: or -20:, not '%s'", text);
    if ((from < 0) == (to < 0) && from > to)
        return error_new("--steps %s ends before it starts", text);
    uint64_t end = from < 0 || to < 0 ? place_behind_last_step(playback) : 0;
    if (end && to < 0 && (uint64_t)-to > end)
        return error_new("--steps %s ends before the trace starts", text);
    options->has_range = true;
    options->first = bound_of(playback, from, end);
    options->last = bound_of(playback, to, end);
    return NULL;
}

struct error *filters_resolve(struct playback *playback, const struct filter_settings *filters,
                              const char *line_option, struct step_filter_options *options)
{
    struct arena *arena = &playback->catalog.arena;
    struct line_choice *lines = arena_zeroed(arena, filters->lines.count, sizeof(*lines));
    options->entries = filters->entries.items;
    options->entry_count = filters->entries.count;
    options->lines = lines;
    options->line_count = filters->lines.count;
    options->fuel = filters->fuel;
    options->thread = (uint32_t)filters->thread;
    struct error *error = NULL;
    for (size_t i = 0; !error && i < filters->lines.count; i++)
        error = read_line(arena, line_option, filters->lines.items[i], &lines[i]);
    return error || !filters->steps ? error : read_steps(playback, filters->steps, options);
}

static struct error *emit_and_finish(struct playback *playback, struct sink *sink)
{
    struct error *error = reader_emit_all(playback->reader, sink);
    return error_first(error, sink_finish(sink));
}

struct error *filters_emit_watched(struct playback *playback, const struct filter_settings *filters,
                                   struct sink *sink, struct sink *watcher)
{
    struct step_filter_options options = { .watcher = watcher,
                                           .run = reader_run(playback->reader) };
    struct error *error = filters ? filters_resolve(playback, filters, "--line", &options) : NULL;
    if (error)
        return error_first(error, sink_finish(sink));
    if (!options.entry_count && !options.line_count && !options.has_range && !options.fuel &&
        !options.thread && !watcher && !options.run)
        return emit_and_finish(playback, sink);
    struct sink *filter = step_filter_create(&options, sink);
    if (options.run) {
        error = run_emit_events(filter, &options, playback->in_true_order, sink);
        error = error_first(error, sink_finish(filter));
    } else {
        error = emit_and_finish(playback, filter);
    }
    sink_destroy(filter);
    return error;
}

struct error *filters_emit(struct playback *playback, const struct filter_settings *filters,
                           struct sink *sink)
{
    return filters_emit_watched(playback, filters, sink, NULL);
}

void filter_settings_free(struct filter_settings *filters)
{
    vector_free(&filters->entries);
    vector_free(&filters->lines);
}
