#include "cli/reading/question.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/short_text.h"
#include "cli/common/messages.h"
#include "cli/common/status.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

#define ASKED(member) .offset = offsetof(struct question_settings, member)

// clang-format off
const struct option_spec moment_options[] = {
    { "--step", NULL, "N", NULL, "At this step; -1 is the last.", FORM_TEXT, ASKED(moment.step) },
    { "--at", NULL, "FILE:LINE", NULL, "At each visit of this line, before it runs.", FORM_TEXT, ASKED(moment.at) },
    { "--visit", NULL, "K", NULL, "Only this visit of that line, counted from 1; -1 is the last.",
      FORM_TEXT, ASKED(moment.visit) },
    { "--frame", NULL, "K", NULL, "In the Kth caller, with memory as it is at that moment.",
      FORM_NUMBER, ASKED(moment.frame) },
    { 0 },
};

const struct option_spec thread_option[] = {
    { "--thread", NULL, "N", NULL, "In this thread, counted from 1.",
      FORM_NUMBER, ASKED(filters.thread), .least = 1, .most = UINT32_MAX },
    { 0 },
};

const struct option_spec answer_options[] = {
    { "--hex", NULL, NULL, NULL, "Show integers in hexadecimal.", FORM_FLAG, ASKED(hex) },
    { "--json", NULL, NULL, NULL, "One JSON object a line.", FORM_FLAG, ASKED(json) },
    COLOR_OPTION(struct question_settings, color),
    NO_PAGER_OPTION(struct question_settings, no_pager),
    { 0 },
};
// clang-format on

struct error *question_check_words(const struct command *command, char **words)
{
    if (!words[0])
        return error_new("%s needs an expression, as in `ctrace %s total`", command->name,
                         command->name);
    AUTO_FREE char *metadata = alloc_format("%s/trace_metadata.json", words[0]);
    if (words[1] && access(words[1], F_OK) < 0 && access(metadata, F_OK) == 0)
        return error_new("%s takes the value first, and the trace %s behind it", command->name,
                         words[0]);
    return NULL;
}

int question_run(const struct command *command, char **words,
                 struct error *(*ask)(const struct question_settings *settings, char **words))
{
    struct question_settings settings = NO_QUESTION_SETTINGS;
    int status;
    if (!reading_parse(command, words, 2, &settings, &status))
        return status;
    struct error *error = question_check_words(command, words);
    return error || (error = ask(&settings, words)) ? say_failure(error, STATUS_TROUBLE) : 0;
}

// The pager starts with the first row, and has the terminal from then on.
static bool show_progress(void *context, uint64_t step, uint64_t step_count)
{
    struct question *self = context;
    if (!self->pager.pid)
        progress_line_show("searching", step, step_count);
    return true;
}

struct error *question_open(struct question *self, const struct question_settings *settings,
                            const char *path, const char *needs_log)
{
    progress_line_begin();
    *self = (struct question){
        settings,
        .answer.has_color = !settings->json && terminal_wants_color(settings->color, STDOUT_FILENO),
        .style.in_hex = settings->hex,
        .progress = { show_progress, self },
    };
    self->style.has_color = self->answer.has_color;
    struct error *error = reading_open(
        &self->playback, path,
        &(struct playback_options){ &settings->filters.limits, .in_true_order = true });
    if (error)
        return error;
    self->sources = reader_sources(self->playback.reader);
    if (reader_run(self->playback.reader))
        evaluator_init(&self->evaluator, reader_run(self->playback.reader));
    else if (needs_log)
        return error_new("%s needs the log " LOG_FILE
                         ", and %s has none, as it is an export or an older trace; "
                         "record the program again, or use `show -vv --steps N` and `history NAME`",
                         needs_log, self->playback.path);
    return NULL;
}

struct error *question_close(struct question *self, struct error *error)
{
    progress_line_erase();
    error = error_first(self->evaluator.error, error);
    self->evaluator.error = NULL;
    if (fflush(stdout) || ferror(stdout))
        error = error_first(error, error_os(errno, "cannot write the output"));
    pager_end(&self->pager);
    if (self->has_shortened && !error)
        say("long values end in …; `ctrace print EXPR --step N` gives one whole");
    evaluator_free(&self->evaluator);
    playback_close(&self->playback);
    buffer_free(&self->answer.text);
    arena_free(&self->arena);
    return error;
}

struct error *question_parse(struct question *self, const char *text, struct expr **ret)
{
    return expression_parse(text,
                            self->evaluator.run ? evaluator_type_names(&self->evaluator)
                                                : (struct type_names){ 0 },
                            &self->arena, ret);
}

struct error *question_each_moment(struct question *self, struct error *(*answer)(void *context),
                                   void *context)
{
    const struct question_settings *settings = self->settings;
    return moments_visit(&self->playback, &self->evaluator,
                         &(struct moment_request){ &settings->moment, settings->filters.thread,
                                                   self->progress, answer, context });
}

void question_begin_row(struct question *self, const struct step_place *place, uint32_t thread,
                        bool has_line)
{
    struct answer *answer = &self->answer;
    if (!self->settings->json) {
        answer_style(answer, STYLE_FAINT);
        buffer_format(&answer->text, "%8" PRIu64 "     ", place->step);
        answer_style(answer, NULL);
        return;
    }
    buffer_format(&answer->text, "{\"step\":%" PRIu64, place->step);
    answer_add_json(answer, ",\"path\":", place->file->path);
    buffer_format(&answer->text, has_line ? ",\"line\":%" PRIu32 : ",\"line\":null", place->line);
    answer_add_json(answer, ",\"function\":", place->function->name);
    buffer_format(&answer->text, ",\"thread\":%" PRIu32, thread);
}

bool question_end_row(struct question *self)
{
    const struct question_settings *settings = self->settings;
    progress_line_erase();
    if (!self->has_rows && !settings->json && !settings->no_pager)
        pager_start(&self->pager);
    self->has_rows = true;
    self->has_shortened |=
        self->shortens && !settings->json && strstr(buffer_string(&self->answer.text), "…");
    buffer_add_string(&self->answer.text, settings->json ? "}\n" : "\n");
    return answer_print(&self->answer);
}
