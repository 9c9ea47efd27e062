#include "cli/reading/reading.h"

#include "cli/common/messages.h"
#include "cli/common/status.h"
#include "cli/help/help.h"

#include <signal.h>

static struct error *check_operands(const struct command *command, char **words, size_t most)
{
    for (size_t i = 0; words[i]; i++)
        if (i == most)
            return error_new("%s takes only %s, but was also given '%s'", command->name,
                             command->operands, words[i]);
    return NULL;
}

// Whoever started ctrace may have ignored or blocked the signal.
static void die_of_closed_pipes(void)
{
    sigset_t only_pipe;
    sigemptyset(&only_pipe);
    sigaddset(&only_pipe, SIGPIPE);
    signal(SIGPIPE, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &only_pipe, NULL);
}

bool reading_parse(const struct command *command, char **words, size_t most_operands,
                   void *settings, int *status)
{
    die_of_closed_pipes();
    bool wants_help;
    struct error *error = options_parse(command, words, settings, &wants_help);
    if (!error && !wants_help)
        error = check_operands(command, words, most_operands);
    if (!error && wants_help)
        help_print_command(command, stdout);
    *status = error ? say_failure(error, STATUS_TROUBLE) : 0;
    return !*status && !wants_help;
}

#define LIMIT(member) .offset = offsetof(struct limit_settings, member)

// clang-format off
const struct option_spec limit_options[] = {
    { "--depth", NULL, "N", NULL,
      "Pointers followed from a variable, if not as in the recording. What only an earlier step saw "
      "is marked.", FORM_NUMBER, LIMIT(depth), .most = MOST_LOG_DEPTH },
    { "--elements", NULL, "N", NULL, "Most values shown of one variable, likewise.",
      FORM_NUMBER, LIMIT(elements), .least = 1, .most = MOST_LOG_ELEMENTS },
    { "--text", NULL, "N", NULL, "Most bytes shown of one string, likewise.",
      FORM_NUMBER, LIMIT(text), .most = MOST_LOG_TEXT },
    { 0 },
};
// clang-format on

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

static void say_note(void *context, const char *message)
{
    (void)context;
    say("%s", message);
}

const struct playback_listener stderr_listener = { .note = say_note, .warn = say_warning };

struct error *reading_open(struct playback *playback, const char *path,
                           const struct playback_options *options)
{
    return playback_open(playback, path ? path : DEFAULT_TRACE, options, &stderr_listener);
}

static void show_progress(uint64_t step, uint64_t step_count)
{
    progress_line_show("reading", step, step_count);
}

void reading_show_progress(struct playback *playback)
{
    progress_line_begin();
    if (reader_run(playback->reader))
        run_report_progress(reader_run(playback->reader), show_progress);
}
