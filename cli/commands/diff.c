#include "cli/answers/diff_report.h"
#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/common/terminal.h"
#include "cli/reading/reading.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

struct diff_settings {
    struct limit_settings limits;
    word_list ignored, entries, skipped;
    bool goes_on, lists_lines, json;
    unsigned color;
};

// The first reader stays open for the sources and the facts.
struct opened_run {
    struct playback playback;
    const struct limit_settings *limits;
    struct trace_reader *again;
};

static struct error *next_event(void *context, const struct event **event)
{
    struct opened_run *self = context;
    return reader_next(self->again ? self->again : self->playback.reader, event);
}

static struct error *rewind_run(void *context)
{
    struct opened_run *self = context;
    if (self->again)
        reader_close(self->again);
    self->again = NULL;
    // Warnings were given in the first pass.
    struct reader_options options = { &self->playback.catalog,
                                      .shown = limit_choice_of(self->limits) };
    return reader_open(self->playback.path, &options, &self->again);
}

static struct name_list names_of(const word_list *words)
{
    return (struct name_list){ words->items, words->count };
}

static struct error *survey_run(struct opened_run *self, struct run_survey *survey)
{
    struct reader_options options = { &self->playback.catalog, .log_in_true_order = true,
                                      .without_values = true };
    struct trace_reader *reader;
    struct error *error = reader_open(self->playback.path, &options, &reader);
    if (!error)
        error = reader_emit_all(reader, &survey->sink);
    reader_close(reader);
    return error;
}

static struct error *compare(const struct diff_settings *settings, struct opened_run runs[2],
                             struct run_survey *surveys, int *status)
{
    struct diff_input inputs[2];
    struct diff_options options = { names_of(&settings->ignored), settings->goes_on,
                                    settings->lists_lines, surveys };
    struct diff_report report = { .inputs = inputs, .options = &options };
    for (unsigned side = 0; side < 2; side++) {
        struct trace_reader *reader = runs[side].playback.reader;
        inputs[side] = (struct diff_input){ next_event,
                                            rewind_run,
                                            &runs[side],
                                            reader_sources(reader),
                                            *reader_facts(reader),
                                            reader_run(reader) };
        if (inputs[side].run && run_thread_count(inputs[side].run) > 1)
            inputs[side].run = NULL;
        report.names[side] = runs[side].playback.path;
    }
    struct diff_result result = { 0 };
    struct error *error = diff_runs(inputs, &options, &result);
    progress_line_erase();
    if (!error) {
        report.answer.has_color = terminal_wants_color(settings->color, STDOUT_FILENO);
        (settings->json ? diff_report_json : diff_report_text)(&report, &result);
        if (!answer_print(&report.answer) || fflush(stdout))
            error = error_os(errno, "cannot write the output");
    }
    if (!error && !settings->json && result.findings[FINDING_FLOW].is_found)
        say("nothing behind that branch was compared; --all goes on, --skip FUNCTION passes over "
            "its calls, and --lines lists what only one run reached");
    if (!error && result.values_end)
        say("so many values differ that they were compared only up to step %" PRIu64
            "; --skip, --ignore and --entry get further",
            result.values_end);
    *status = diff_has_findings(&result) ? STATUS_NEGATIVE : 0;
    buffer_free(&report.answer.text);
    diff_result_free(&result);
    return error;
}

static struct error *survey_and_compare(const struct diff_settings *settings,
                                        struct opened_run runs[2], int *status)
{
    if (!settings->goes_on && !settings->lists_lines && !settings->entries.count &&
        !settings->skipped.count)
        return compare(settings, runs, NULL, status);
    struct run_survey surveys[2];
    struct error *error = NULL;
    for (unsigned side = 0; side < 2; side++) {
        run_survey_init(&surveys[side], names_of(&settings->entries), names_of(&settings->skipped));
        error = error ? error : survey_run(&runs[side], &surveys[side]);
    }
    if (!error)
        error = run_surveys_check_names(surveys);
    if (!error)
        error = compare(settings, runs, surveys, status);
    run_survey_free(&surveys[0]);
    run_survey_free(&surveys[1]);
    return error;
}

static struct error *open_and_compare(const struct diff_settings *settings, char **words,
                                      int *status)
{
    if (!words[0] || !words[1])
        return error_new("diff needs two traces, as in `ctrace diff " DEFAULT_TRACE
                         ".old " DEFAULT_TRACE "`");
    struct opened_run runs[2] = { { .limits = &settings->limits },
                                  { .limits = &settings->limits } };
    struct playback_options options = { .limits = &settings->limits };
    struct error *error = NULL;
    size_t opened = 0;
    while (opened < 2 && !(error = reading_open(&runs[opened].playback, words[opened], &options)))
        reading_show_progress(&runs[opened++].playback);
    if (!error)
        error = survey_and_compare(settings, runs, status);
    while (opened--) {
        if (runs[opened].again)
            reader_close(runs[opened].again);
        playback_close(&runs[opened].playback);
    }
    return error;
}

static int run(const struct command *self, char **words)
{
    struct diff_settings settings = { .limits = LIMITS_NOT_GIVEN };
    int status;
    if (reading_parse(self, words, 2, &settings, &status)) {
        struct error *error = open_and_compare(&settings, words, &status);
        if (error)
            status = say_failure(error, STATUS_TROUBLE);
    }
    vector_free(&settings.ignored);
    vector_free(&settings.entries);
    vector_free(&settings.skipped);
    return status;
}

// clang-format off
static const struct option_spec own_options[] = {
    { "--ignore", NULL, "NAME", NULL,
      "Skip a known difference: a variable, a member, a path such as s.time, a function's result, "
      "or a stream such as stderr. May be repeated.",
      FORM_TEXTS, .offset = offsetof(struct diff_settings, ignored) },
    { "--entry", NULL, "FUNCTION", NULL,
      "Compare only the calls of this function, the first with the first and so on. May be repeated.",
      FORM_TEXTS, .offset = offsetof(struct diff_settings, entries) },
    { "--skip", NULL, "GLOB", NULL,
      "Pass over the calls of these functions, or of those in these files, with all that they call. "
      "May be repeated.", FORM_TEXTS, .offset = offsetof(struct diff_settings, skipped) },
    { "--all", NULL, NULL, NULL,
      "Go on after a different branch, from where the runs meet again.",
      FORM_FLAG, .offset = offsetof(struct diff_settings, goes_on) },
    { "--lines", NULL, NULL, NULL, "List the lines that only one run reached.",
      FORM_FLAG, .offset = offsetof(struct diff_settings, lists_lines) },
    { "--json", NULL, NULL, NULL, "Print one JSON object for each finding.",
      FORM_FLAG, .offset = offsetof(struct diff_settings, json) },
    COLOR_OPTION(struct diff_settings, color),
    { 0 },
};
// clang-format on

const struct command diff_command = {
    .name = "diff",
    .operands = "DIR1 DIR2",
    .summary = "Tell where two runs part: the first different value and branch.",
    .details = "Addresses, unset values, paths of the build and argv itself do not count. The "
               "program may have been edited between the runs. The exit status is 0 if they are "
               "the same, 1 if they differ or one was cut short, and 2 for trouble.",
    .options = (const struct option_spec *const[]){ own_options, limit_options, NULL },
    .run = run,
};
