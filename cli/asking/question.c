#include "cli/asking/question.h"

#include "base/alloc.h"
#include "base/clock.h"
#include "base/guard.h"
#include "base/short_text.h"
#include "cli/messages.h"
#include "query/find.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

#define ASKED(member) .offset = offsetof(struct question_settings, member)

// clang-format off
const struct option_spec moment_options[] = {
    { "--step", NULL, "N", NULL, "At this step; -1 is the last.", FORM_TEXT, ASKED(step) },
    { "--at", NULL, "FILE:LINE", NULL, "At each visit of this line, before it runs.", FORM_TEXT, ASKED(at) },
    { "--visit", NULL, "K", NULL, "Only this visit of that line, counted from 1; -1 is the last.",
      FORM_TEXT, ASKED(visit) },
    { "--frame", NULL, "K", NULL, "In the Kth caller, with memory as it is at that moment.",
      FORM_NUMBER, ASKED(frame) },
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

static void erase_progress(struct question *self)
{
    if (self->shows_progress)
        fputs("\r\033[K", stderr);
    self->shows_progress = false;
}

// The pager starts with the first row, and has the terminal from then on.
static bool show_progress(void *context, uint64_t step, uint64_t step_count)
{
    struct question *self = context;
    if (clock_now() >= self->progress_at && !self->pager.pid) {
        fflush(stdout);
        fprintf(stderr, "\rctrace: searching, at step %s of %s\033[K", count_text(step).text,
                count_text(step_count).text);
        self->shows_progress = true;
        self->progress_at = clock_now() + 100 * MILLISECOND;
    }
    return true;
}

struct error *question_open(struct question *self, const struct question_settings *settings,
                            const char *path, const char *needs_log)
{
    *self = (struct question){
        settings,
        .answer.has_color = !settings->json && terminal_wants_color(settings->color, STDOUT_FILENO),
        .style.in_hex = settings->hex,
        .progress = { isatty(STDERR_FILENO) ? show_progress : NULL, self },
        .progress_at = clock_now() + SECOND,
    };
    self->style.has_color = self->answer.has_color;
    struct error *error =
        reading_open(&self->reading, path,
                     &(struct reading_options){ &settings->filters.limits, .in_true_order = true });
    if (error)
        return error;
    self->sources = reader_sources(self->reading.reader);
    if (reader_run(self->reading.reader))
        evaluator_init(&self->evaluator, reader_run(self->reading.reader));
    else if (needs_log)
        return error_new("%s needs the log " LOG_FILE
                         ", and %s has none, as it is an export or an older trace; "
                         "record the program again, or use `show -vv --steps N` and `history NAME`",
                         needs_log, self->reading.path);
    return NULL;
}

struct error *question_close(struct question *self, struct error *error)
{
    erase_progress(self);
    error = error_first(self->evaluator.error, error);
    self->evaluator.error = NULL;
    if (fflush(stdout) || ferror(stdout))
        error = error_first(error, error_os(errno, "cannot write the output"));
    pager_end(&self->pager);
    evaluator_free(&self->evaluator);
    reading_close(&self->reading);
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

bool question_has_moment(const struct question_settings *settings)
{
    return settings->step || settings->at || settings->visit || settings->frame != NOT_GIVEN;
}

struct moments {
    struct question *question;
    struct error *(*answer)(void *context);
    void *context;
    struct error *error, *lack; // of the first visit that has no such frame
    bool has_answered;
};

static bool answer_at(struct moments *self, uint32_t thread)
{
    struct evaluator *evaluator = &self->question->evaluator;
    const struct replay *state = run_state(evaluator->run);
    uint64_t frame =
        self->question->settings->frame == NOT_GIVEN ? 0 : self->question->settings->frame;
    const struct log_thread *open = stacks_find(&state->stacks, thread);
    if (evaluator_enter(evaluator, thread, frame)) {
        self->has_answered = true;
        return !(self->error = self->answer(self->context));
    }
    if (!self->lack)
        self->lack = thread_top(open)
                         ? error_new("at step %" PRIu64
                                     " the outermost frame is %zu, so there is no frame %" PRIu64,
                                     state->event.number, open->frames.count - 1, frame)
                         : error_new("thread %u has no open call at step %" PRIu64, thread,
                                     state->event.number);
    return true;
}

static bool answer_visit(void *context, const struct find_match *match)
{
    return answer_at(context, match->thread);
}

static struct error *read_number(const char *option, const char *text, int64_t *ret)
{
    char *end;
    errno = 0;
    *ret = strtoll(text, &end, 10);
    return end == text || *end || errno || *ret == INT64_MIN
               ? error_new("%s needs a number, such as 3, or -1 for the last; not '%s'", option,
                           text)
               : NULL;
}

static struct error *each_visit(struct moments *self)
{
    struct question *question = self->question;
    const struct question_settings *settings = question->settings;
    const char *at = settings->at;
    struct find_request request = { .skips_calls = true,
                                    .wants_one = settings->visit,
                                    .needs_values = true,
                                    .progress = question->progress,
                                    answer_visit,
                                    self };
    struct find_totals totals;
    int64_t visit = 1;
    struct error *error = settings->visit ? read_number("--visit", settings->visit, &visit) : NULL;
    if (!error && !visit)
        return error_new("--visit counts from 1, and from the end with -1");
    if (error ||
        (error = reading_filters(&question->reading,
                                 &(struct filter_settings){ .lines = { &at, .count = 1 },
                                                            .thread = settings->filters.thread },
                                 "--at", &request.filters)))
        return error;
    request.is_backward = visit < 0;
    request.skipped = (uint64_t)llabs(visit) - 1;
    error = find_steps(&question->evaluator, &request, &totals);
    if ((error = error_first(error, totals.advice)) || totals.matches > request.skipped)
        return error;
    return error_new("%s has %s visit%s%s", at, count_text(totals.matches).text,
                     totals.matches == 1 ? "" : "s",
                     settings->filters.thread ? " in that thread"
                     : totals.matches         ? " only"
                                              : "");
}

static struct error *one_step(struct moments *self)
{
    const struct question_settings *settings = self->question->settings;
    struct run *run = self->question->evaluator.run;
    int64_t step = -1, count = (int64_t)run_step_count(run);
    struct error *error = settings->step ? read_number("--step", settings->step, &step) : NULL;
    if (!error && (step >= count || step < -count))
        return error_new("there is no step %" PRId64 ": the trace has those from 0 to %" PRId64,
                         step, count - 1);
    if (!error && !(error = run_go_to(run, (uint64_t)(step < 0 ? count + step : step))))
        answer_at(self, settings->filters.thread ? (uint32_t)settings->filters.thread
                                                 : run_state(run)->event.thread);
    return error;
}

struct error *question_each_moment(struct question *question,
                                   struct error *(*answer)(void *context), void *context)
{
    const struct question_settings *settings = question->settings;
    struct moments self = { question, answer, .context = context };
    if (settings->step && settings->at)
        return error_new("--step and --at both name a moment; choose one");
    if (settings->visit && !settings->at)
        return error_new("--visit counts the visits of a line, so it needs --at FILE:LINE");
    struct error *error = settings->at ? each_visit(&self) : one_step(&self);
    if (self.has_answered)
        error_free(self.lack);
    return error_first(error_first(self.error, error), self.has_answered ? NULL : self.lack);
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
    erase_progress(self);
    if (!self->has_rows && !settings->json && !settings->no_pager)
        pager_start(&self->pager);
    self->has_rows = true;
    buffer_add_string(&self->answer.text, settings->json ? "}\n" : "\n");
    return answer_print(&self->answer);
}
