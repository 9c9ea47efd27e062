// From the filters as the user wrote them to a step filter in front of a sink.
#include "base/alloc.h"
#include "cli/reading/reading.h"
#include "query/run_pour.h"
#include "query/step_filter.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

#define FILTER(member) .offset = offsetof(struct filter_settings, member)

// clang-format off
const struct option_spec filter_options[] = {
    { "--entry", NULL, "FUNCTION", NULL,
      "Only the steps inside calls of this function. May be repeated.", FORM_TEXTS, FILTER(entries) },
    { "--line", NULL, "FILE:LINE", NULL,
      "Only the steps on this line. May be repeated.", FORM_TEXTS, FILTER(lines) },
    { "--steps", NULL, "FROM:TO", NULL,
      "Only these steps, both ends included. Either may be missing, and a negative one counts from "
      "the end.", FORM_TEXT, FILTER(steps) },
    { "--thread", NULL, "N", NULL,
      "Only the steps of this thread, counted from 1.",
      FORM_NUMBER, FILTER(thread), .least = 1, .most = UINT32_MAX },
    { "--fuel", NULL, "N", NULL,
      "At most this many steps; 0 for no limit.", FORM_NUMBER, FILTER(fuel) },
    { 0 },
};
// clang-format on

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

// Reads trace.json once more. What is wrong with it is left for the real reading to say.
// A run ends with its fatal signal, even if the steps of other threads are stored behind that one.
static uint64_t place_behind_last_step(const struct reading *reading)
{
    if (reader_run(reading->reader))
        return run_step_count(reader_run(reading->reader));
    struct catalog catalog = { 0 };
    struct reader_options options = { &catalog, .without_values = true };
    struct trace_reader *reader;
    const struct event *event;
    uint64_t end = 0;
    struct error *error = reader_open(reading->path, &options, &reader);
    if (!error) {
        while (!(error = reader_next(reader, &event)) && event) {
            uint64_t behind = (reading->in_true_order ? event->order : event->number) + 1;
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

// The end is that of the order in which the steps are read.
static struct step_bound bound_of(const struct reading *reading, int64_t number, uint64_t end)
{
    if (number >= 0)
        return (struct step_bound){ (uint64_t)number, false };
    return (struct step_bound){ end - MIN(end, (uint64_t)-number),
                                reading->in_true_order && !reader_run(reading->reader) };
}

static struct error *read_steps(const struct reading *reading, const char *text,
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
    uint64_t end = from < 0 || to < 0 ? place_behind_last_step(reading) : 0;
    if (end && to < 0 && (uint64_t)-to > end)
        return error_new("--steps %s ends before the trace starts", text);
    options->has_range = true;
    options->first = bound_of(reading, from, end);
    options->last = bound_of(reading, to, end);
    return NULL;
}

struct error *reading_filters(struct reading *reading, const struct filter_settings *filters,
                              const char *line_option, struct step_filter_options *options)
{
    struct arena *arena = &reading->catalog.arena;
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
    return error || !filters->steps ? error : read_steps(reading, filters->steps, options);
}

static struct error *pour_and_finish(struct reading *reading, struct sink *sink)
{
    struct error *error = reader_pour(reading->reader, sink);
    return error_first(error, sink_finish(sink));
}

struct error *reading_pour_watched(struct reading *reading, const struct filter_settings *filters,
                                   struct sink *sink, struct sink *watcher)
{
    struct step_filter_options options = { .watcher = watcher, .run = reader_run(reading->reader) };
    struct error *error = filters ? reading_filters(reading, filters, "--line", &options) : NULL;
    if (error)
        return error_first(error, sink_finish(sink));
    if (!options.entry_count && !options.line_count && !options.has_range && !options.fuel &&
        !options.thread && !watcher && !options.run)
        return pour_and_finish(reading, sink);
    struct sink *filter = step_filter_create(&options, sink);
    if (options.run) {
        error = run_pour(filter, &options, reading->in_true_order, sink);
        error = error_first(error, sink_finish(filter));
    } else {
        error = pour_and_finish(reading, filter);
    }
    sink_destroy(filter);
    return error;
}

struct error *reading_pour(struct reading *reading, const struct filter_settings *filters,
                           struct sink *sink)
{
    return reading_pour_watched(reading, filters, sink, NULL);
}

void filter_settings_free(struct filter_settings *filters)
{
    vector_free(&filters->entries);
    vector_free(&filters->lines);
}
