#include "base/alloc.h"
#include "base/guard.h"
#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/common/terminal.h"
#include "cli/reading/reading.h"
#include "writer/text/text_sinks.h"

#include <errno.h>
#include <unistd.h>

struct show_settings {
    struct filter_settings filters;
    unsigned verbosity, color;
    bool no_pager, as_json, as_tree, as_lines, as_functions, interleaves;
    uint64_t max_depth;
};

// A user who names steps, lines or an amount gets exactly those, without folding.
static bool wants_folding(const struct show_settings *settings)
{
    const struct filter_settings *filters = &settings->filters;
    return !settings->verbosity && filters->fuel == NOT_GIVEN && !filters->steps &&
           !filters->lines.count;
}

static struct sink *create_sink(const struct show_settings *settings,
                                const struct playback *playback, const struct text_options *options,
                                struct sink **watcher)
{
    if (settings->as_lines)
        return line_counts_create(options, settings->as_json);
    if (settings->as_functions)
        return function_counts_create(options, settings->as_json);
    if (settings->as_json || settings->as_tree) {
        struct sink *sink =
            settings->as_json
                ? step_objects_create(options->out, settings->as_tree,
                                      playback->in_true_order && reader_run(playback->reader))
                : call_tree_create(options);
        return settings->max_depth ? depth_limit_create(settings->max_depth, sink,
                                                        settings->as_json ? NULL : options->out)
                                   : sink;
    }
    struct sink *listing = listing_create(options);
    if (options->detail == DETAIL_CHANGES)
        *watcher = listing_watcher(listing);
    return listing;
}

static struct error *write_view(const struct show_settings *settings, struct playback *playback,
                                const struct text_options *options)
{
    struct filter_settings filters = settings->filters;
    if (filters.fuel == NOT_GIVEN)
        filters.fuel = 0;
    struct sink *watcher = NULL, *sink = create_sink(settings, playback, options, &watcher);
    struct error *error = filters_emit_watched(playback, &filters, sink, watcher);
    sink_destroy(sink);
    return error;
}

// Counts come at the end, so the terminal is free for progress until then.
static struct error *print_after_progress(const struct show_settings *settings,
                                          struct playback *playback, struct text_options options)
{
    AUTO_FREE char *counts = NULL;
    size_t size = 0;
    if (!(options.out = open_memstream(&counts, &size)))
        return error_os(errno, "cannot keep the counts");
    reading_show_progress(playback);
    struct error *error = write_view(settings, playback, &options);
    fclose(options.out);
    progress_line_erase();
    struct pager pager = { 0 };
    if (!settings->no_pager)
        pager_start(&pager);
    if (fwrite(counts, 1, size, stdout) < size || fflush(stdout))
        error = error_first(error, error_os(errno, "cannot write the output"));
    pager_end(&pager);
    return error;
}

static struct error *print_trace(const struct show_settings *settings, struct playback *playback)
{
    struct text_options options = {
        .out = stdout,
        .sources = reader_sources(playback->reader),
        .detail = MIN(settings->verbosity, DETAIL_ALL_VALUES),
        .has_color = terminal_wants_color(settings->color, STDOUT_FILENO),
        .folds = wants_folding(settings),
        .joins_output = settings->verbosity < DETAIL_ALL_VALUES,
        .ends_at_last_step = settings->filters.steps ||
                             (settings->filters.fuel && settings->filters.fuel != NOT_GIVEN),
        .width = terminal_width(STDOUT_FILENO),
    };
    if ((settings->as_lines || settings->as_functions) && isatty(STDERR_FILENO))
        return print_after_progress(settings, playback, options);
    struct pager pager = { 0 };
    if (!settings->no_pager)
        pager_start(&pager);
    struct error *error = write_view(settings, playback, &options);
    pager_end(&pager);
    return error;
}

static struct error *show(const struct show_settings *settings, const char *path)
{
    if (settings->as_tree + settings->as_lines + settings->as_functions > 1)
        return error_new("--tree, --lines and --functions are different views; choose one");
    if (settings->max_depth && !settings->as_tree)
        return error_new(
            "--max-depth is for the calls of --tree; add that, or use --depth for values");
    bool has_counts = settings->as_lines || settings->as_functions;
    struct playback playback;
    struct error *error = reading_open(
        &playback, path,
        &(struct playback_options){ &settings->filters.limits, settings->interleaves,
                                    .log_in_true_order = true, .without_values = has_counts,
                                    .has_counts = has_counts });
    if (error)
        return error;
    error = print_trace(settings, &playback);
    playback_close(&playback);
    return error;
}

static int run(const struct command *self, char **words)
{
    struct show_settings settings = { .filters = { LIMITS_NOT_GIVEN, .fuel = NOT_GIVEN } };
    int status;
    if (reading_parse(self, words, 1, &settings, &status)) {
        struct error *error = show(&settings, words[0]);
        status = error ? say_failure(error, STATUS_TROUBLE) : 0;
    }
    filter_settings_free(&settings.filters);
    return status;
}

#define SHOW(member) .offset = offsetof(struct show_settings, member)

// clang-format off
static const struct option_spec own_options[] = {
    { "-v", "--verbose", NULL, NULL,
      "Also show what each line changed. -vv lists every value at every step, with uncut text.",
      FORM_COUNT, SHOW(verbosity) },
    { "--tree", NULL, NULL, NULL,
      "The calls alone, indented, with arguments and results.", FORM_FLAG, SHOW(as_tree) },
    { "--max-depth", NULL, "N", NULL,
      "With --tree: only the calls down to this depth. main, or an --entry, has depth 1.",
      FORM_NUMBER, SHOW(max_depth), .least = 1 },
    { "--functions", NULL, NULL, NULL,
      "Each function's calls and steps, its own and with its callees. -v lists more than the busiest.",
      FORM_FLAG, SHOW(as_functions) },
    { "--lines", NULL, NULL, NULL,
      "Each source file, with the count of steps beside each line.", FORM_FLAG, SHOW(as_lines) },
    { "--interleave", NULL, NULL, NULL,
      "For a trace without a log: threads in their true order, not one after another.", FORM_FLAG, SHOW(interleaves) },
    { "--json", NULL, NULL, NULL, "One JSON object a line.", FORM_FLAG, SHOW(as_json) },
    COLOR_OPTION(struct show_settings, color),
    NO_PAGER_OPTION(struct show_settings, no_pager),
    { 0 },
};
// clang-format on

const struct command show_command = {
    .name = "show",
    .operands = "[DIR]",
    .summary = "Print a trace.",
    .details = "DIR defaults to " DEFAULT_TRACE ". The symbols: ▶ call, ◀ return, ● input or "
               "output, ○ a failure, a memory error or a fatal signal, ❮❮❮ longjmp, ⬥ a value, ⬦ "
               "steps left out. "
               "Long loops and runs are folded, except with -v, --json, --steps, --line or --fuel; "
               "--fuel 0 shows every step.",
    .options =
        (const struct option_spec *const[]){ own_options, filter_options, limit_options, NULL },
    .run = run,
};
