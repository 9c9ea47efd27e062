#include "base/alloc.h"
#include "base/guard.h"
#include "cli/answers/process_report.h"
#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/common/terminal.h"
#include "cli/reading/reading.h"
#include "reader/folder/children.h"

#include <errno.h>

struct list_settings {
    bool only_failed, json;
    unsigned color;
};

// Only a log knows its length without being read.
static struct error *count_steps(struct trace_reader *reader, uint64_t *steps)
{
    *steps = reader_facts(reader)->steps;
    if (reader_run(reader))
        return NULL;
    const struct event *event;
    struct error *error;
    for (*steps = 0; !(error = reader_next(reader, &event)) && event;)
        *steps += event->kind == EVENT_STEP || event->kind == EVENT_CALL;
    return error;
}

static struct error *list_trace(const struct list_settings *settings, struct process_report *report,
                                struct playback *playback)
{
    const struct run_facts *facts = reader_facts(playback->reader);
    uint64_t steps;
    if (settings->only_failed && !run_facts_have_failure(facts))
        return NULL;
    struct error *error = count_steps(playback->reader, &steps);
    if (!error)
        (settings->json ? process_report_json : process_report_add)(
            report, reader_folder(playback->reader), facts, steps);
    return error;
}

// One child that cannot be read does not hide the others.
static int list_children(const struct list_settings *settings, struct process_report *report,
                         const char *folder)
{
    folder_list children = children_list(folder);
    int status = 0;
    vector_each(child, &children) {
        struct playback playback = { 0 };
        struct error *error = children_is_folder(*child)
                                  ? reading_open(&playback, *child,
                                                 &(struct playback_options){ .without_values = true,
                                                                             .is_quiet = true })
                                  : error_new("%s is not a folder", *child);
        if (!error)
            error = list_trace(settings, report, &playback);
        if (error)
            status = say_failure(error, STATUS_TROUBLE);
        playback_close(&playback);
    }
    children_free(&children);
    return status;
}

static int list(const struct list_settings *settings, const char *path)
{
    struct playback playback;
    struct error *error =
        reading_open(&playback, path, &(struct playback_options){ .without_values = true });
    if (error)
        return say_failure(error, STATUS_TROUBLE);
    struct process_report report = { .answer.has_color =
                                         terminal_wants_color(settings->color, STDOUT_FILENO) };
    error = list_trace(settings, &report, &playback);
    int status = error ? say_failure(error, STATUS_TROUBLE) : 0;
    if (list_children(settings, &report, reader_folder(playback.reader)))
        status = STATUS_TROUBLE;
    process_report_finish(&report);
    if (settings->only_failed && !status && !report.answer.text.size)
        say("no process has failed");
    if (!answer_print(&report.answer) || fflush(stdout))
        status = say_failure(error_os(errno, "cannot write the output"), STATUS_TROUBLE);
    buffer_free(&report.answer.text);
    playback_close(&playback);
    return status;
}

static int run(const struct command *self, char **words)
{
    struct list_settings settings = { 0 };
    int status;
    return reading_parse(self, words, 1, &settings, &status) ? list(&settings, words[0]) : status;
}

// clang-format off
static const struct option_spec own_options[] = {
    { "--failed", NULL, NULL, NULL,
      "Only those that ended by a signal or a status other than 0, or made a bad access to memory.",
      FORM_FLAG, .offset = offsetof(struct list_settings, only_failed) },
    { "--json", NULL, NULL, NULL, "One JSON object a line.",
      FORM_FLAG, .offset = offsetof(struct list_settings, json) },
    COLOR_OPTION(struct list_settings, color),
    { 0 },
};
// clang-format on

const struct command list_command = {
    .name = "list",
    .operands = "[DIR]",
    .summary = "List the processes of a recording, and how each ended.",
    .details = "DIR defaults to " DEFAULT_TRACE ". Each process has a folder, which the other "
               "commands take as their DIR. The exit status is 0, or 2 for trouble.",
    .options = (const struct option_spec *const[]){ own_options, NULL },
    .run = run,
};
