#include "writer/export/export.h"
#include "base/alloc.h"
#include "base/guard.h"
#include "base/near_names.h"
#include "cli/commands/commands.h"
#include "cli/common/interruption.h"
#include "cli/common/messages.h"
#include "cli/reading/reading.h"
#include "playback/export/to_file.h"
#include "playback/export/to_folder.h"
#include "writer/export/original_trace.h"

#include <unistd.h>

#define FORMAT_NAMES "appmap, graphery, lcov, perfetto, html and codetracer"
#define EXPORT_SETTING(member) .offset = offsetof(struct export_settings, member)

static const struct export_format {
    const char *name, *suffix;
    bool in_true_order, log_in_true_order; // see struct reader_options
    struct error *(*write)(struct playback *playback, const struct export_settings *settings,
                           const char *path);
} FORMATS[] = {
    { "appmap", ".appmap.json", false, false, export_to_appmap },
    { "graphery", ".graphery.json", false, false, export_to_graphery },
    { "lcov", ".info", false, true, export_to_lcov },
    { "perfetto", ".perfetto.json", true, true, export_to_perfetto },
    { "html", ".html", false, true, export_to_html },
    { "codetracer", ".codetracer", false, true, export_to_folder },
};

static const struct export_format *format_named(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(FORMATS); i++)
        if (strcmp(name, FORMATS[i].name) == 0)
            return &FORMATS[i];
    return NULL;
}

static struct error *unknown_format(const char *name)
{
    if (!name)
        return error_new("export needs a format; there are " FORMAT_NAMES);
    struct near_names near = { .wanted = name };
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        near_names_offer(&near, FORMATS[i].name);
    AUTO_BUFFER struct buffer hint = { 0 };
    near_names_suggest(&near, &hint);
    return error_new("there is no format '%s'%s", name,
                     hint.size ? buffer_string(&hint) : "; there are " FORMAT_NAMES);
}

static struct error *check_options(const struct export_settings *settings, const char *format)
{
    const struct {
        bool is_given;
        const char *option, *formats;
    } uses[] = {
        { settings->name != NULL, "--name", "appmap" },
        { settings->labels.count > 0, "--label", "appmap" },
        { settings->source != NULL, "--source", "graphery" },
        { settings->records != NOT_GIVEN, "--records", "graphery" },
        { settings->max_size != NOT_GIVEN, "--max-size", "appmap and codetracer" },
        { settings->watched.count > 0, "--watch", "perfetto" },
        { settings->float_style != NULL, "--float", "codetracer" },
        { settings->binary, "--binary", "codetracer" },
    };
    for (size_t i = 0; i < COUNT_OF(uses); i++)
        if (uses[i].is_given && !strstr(uses[i].formats, format))
            return error_new("%s is for %s, not for %s", uses[i].option, uses[i].formats, format);
    enum float_style style;
    if (settings->float_style && !float_style_named(settings->float_style, &style))
        return error_new("--float takes number, string or raw, not '%s'", settings->float_style);
    if (settings->float_style && settings->binary)
        say("--float concerns only trace.json, which --binary does not write");
    return NULL;
}

// The program's name comes from the trace, so only harmless characters of it are used.
static char *default_output(const struct run_facts *facts, const struct export_format *format)
{
    static const char HARMLESS[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-.";
    char *name = alloc_format("%.100s%s", export_program_name(facts), format->suffix);
    for (char *at = name; *at; at++)
        if (!strchr(HARMLESS, *at) || (at == name && (*at == '.' || *at == '-')))
            *at = '_';
    return name;
}

static struct error *export_trace(const struct export_settings *settings, char **words)
{
    const struct export_format *format = format_named(words[0]);
    if (!format && words[0] && format_named(words[1]))
        return error_new("export takes the format first, and the trace %s behind it", words[0]);
    if (words[0] && words[1] && words[2])
        return error_new(
            "export takes only FORMAT [DIR], but was also given '%s'; name the output with -o",
            words[2]);
    if (!format)
        return unknown_format(words[0]);
    struct playback playback;
    struct error *error = check_options(settings, format->name);
    if (!error)
        error = reading_open(
            &playback, words[1],
            &(struct playback_options){ &settings->filters.limits, format->in_true_order,
                                        .log_in_true_order = format->log_in_true_order,
                                        .without_values = format->write == export_to_lcov,
                                        .has_counts = format->write == export_to_lcov });
    if (error)
        return error;
    AUTO_FREE char *output = settings->output
                                 ? alloc_string(settings->output)
                                 : default_output(reader_facts(playback.reader), format);
    if (strcmp(output, "-") != 0 || !isatty(STDOUT_FILENO))
        reading_show_progress(&playback);
    error = format->write(&playback, settings, output);
    progress_line_erase();
    playback_close(&playback);
    return error;
}

static int run(const struct command *self, char **words)
{
    struct export_settings settings = { .filters.limits = LIMITS_NOT_GIVEN,
                                        .max_size = NOT_GIVEN,
                                        .records = NOT_GIVEN };
    int status;
    if (reading_parse(self, words, SIZE_MAX, &settings, &status)) {
        clear_up_if_interrupted();
        struct error *error = export_trace(&settings, words);
        status = error ? say_failure(error, STATUS_TROUBLE) : 0;
    }
    filter_settings_free(&settings.filters);
    vector_free(&settings.labels);
    vector_free(&settings.watched);
    return status;
}

// clang-format off
static const struct option_spec own_options[] = {
    { "-o", "--output", "FILE", NULL,
      "Write here, or to stdout for -. The default is named after the program, as in "
      "demo.appmap.json.", FORM_TEXT, EXPORT_SETTING(output) },
    { "--name", NULL, "TEXT", NULL,
      "appmap: the name of the map, in place of the program's.", FORM_TEXT, EXPORT_SETTING(name) },
    { "--label", NULL, "TEXT", NULL,
      "appmap: a label for the map. May be repeated.", FORM_TEXTS, EXPORT_SETTING(labels) },
    { "--max-size", NULL, "SIZE", NULL,
      "appmap: leave out the calls that would take the file past this, by default 9M. codetracer: "
      "end trace.json there, by default at 1G. 0 is no limit.",
      FORM_SIZE, EXPORT_SETTING(max_size) },
    { "--source", NULL, "FILE", NULL,
      "graphery: the source file to follow, in place of that of the first step.",
      FORM_TEXT, EXPORT_SETTING(source) },
    { "--records", NULL, "N", NULL,
      "graphery: most steps exported; 0 for no limit. (default: 1000)",
      FORM_NUMBER, EXPORT_SETTING(records) },
    { "--watch", NULL, "NAME", NULL,
      "perfetto: draw this variable as a counter. May be repeated.",
      FORM_TEXTS, EXPORT_SETTING(watched) },
    { "--float", NULL, "number|string|raw", NULL,
      "codetracer: how trace.json spells floats, if not as in the original.",
      FORM_TEXT, EXPORT_SETTING(float_style) },
    { "--binary", NULL, NULL, NULL,
      "codetracer: write trace.bin in place of trace.json and trace.ct. CodeTracer's backend of "
      "August 2026 was run on that format, and its source of October 2026 takes it; 25.11.1 does not.",
      FORM_FLAG, EXPORT_SETTING(binary) },
    { 0 },
};
// clang-format on

static const char *format_name(size_t index)
{
    return index < COUNT_OF(FORMATS) ? FORMATS[index].name : NULL;
}

const struct command export_command = {
    .name = "export",
    .operands = "FORMAT [DIR]",
    .summary = "Write a trace as a web page, or in another tool's format.",
    .details = "The formats are " FORMAT_NAMES ". The last is a folder: the files that "
               "CodeTracer opens, of all of a trace or a part; `ctrace record --help` says which "
               "version opens which. What a format leaves out is said on stderr. The exit status "
               "is 0, or 2 for trouble.",
    .options =
        (const struct option_spec *const[]){ own_options, filter_options, limit_options, NULL },
    .operand_choice = format_name,
    .run = run,
};
