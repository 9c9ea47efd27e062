#include "query/find.h"

#include "base/alloc.h"
#include "base/short_text.h"
#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/reading/question.h"

enum { TEXT_LIMIT = 40, SHOWN_ELEMENTS = 4, ARGUMENTS_WIDTH = 160, LEAST_SHARE = 24 };

struct find_settings {
    struct question_settings question;
    const char *call, *output, *condition;
    bool wants_errors, wants_first, wants_last;
};

struct find_state {
    struct question question;
    const struct find_settings *settings;
};

static void add_arguments(struct question *question)
{
    struct evaluator *evaluator = &question->evaluator;
    struct answer *answer = &question->answer;
    struct value_style style = question->style;
    bool is_json = question->settings->json;
    style.text_limit = is_json ? 0 : TEXT_LIMIT;
    style.most_elements = is_json ? 0 : SHOWN_ELEMENTS;
    size_t share = ARGUMENTS_WIDTH / MAX(evaluator->scope.site->variable_count, 1);
    style.most_bytes = is_json ? 0 : MAX(share, LEAST_SHARE);
    buffer_add_string(&answer->text, is_json ? ",\"arguments\":{" : "(");
    for (uint32_t i = 0; i < evaluator->scope.site->variable_count; i++) {
        const char *name = evaluator->scope.site->variables[i]->spec.name;
        AUTO_BUFFER struct buffer text = { 0 };
        value_text_styled(&text, variables_read(run_variables(evaluator->run), i).value, &style);
        if (is_json) {
            answer_add_json(answer, i ? "," : "", name);
            answer_add_json(answer, ":", buffer_string(&text));
        } else {
            buffer_add_string(&answer->text, i ? ", " : "");
            answer_add(answer, NULL, name);
            buffer_format(&answer->text, " = %s", buffer_string(&text));
        }
    }
    buffer_add_byte(&answer->text, is_json ? '}' : ')');
}

static bool print_match(void *context, const struct find_match *match)
{
    struct find_state *self = context;
    struct question *question = &self->question;
    struct answer *answer = &question->answer;
    bool is_io = self->settings->output || self->settings->wants_errors,
         shows_call = self->settings->call && !is_io;
    question_begin_row(question, &match->place, match->thread, true);
    if (question->settings->json) {
        if (shows_call)
            add_arguments(question);
        if (match->detail)
            answer_add_json(answer,
                            self->settings->wants_errors ? ",\"error\":"
                            : is_io                      ? ",\"output\":"
                                                         : ",\"result\":",
                            match->detail);
        return question_end_row(question);
    }
    if (shows_call) {
        answer_add_place(answer, &match->place);
        buffer_add_string(&answer->text, "  ");
        answer_add(answer, STYLE_STRONG, match->place.function->name);
        add_arguments(question);
    } else {
        answer_add_line(answer, &question->sources, &match->place);
    }
    if (match->detail)
        buffer_format(&answer->text, "%s%s",
                      self->settings->wants_errors ? "\n          ○  "
                      : is_io                      ? "\n          ●  "
                                                   : " = ",
                      match->detail);
    if (match->thread > 1)
        buffer_format(&answer->text, "  (thread %u)", match->thread);
    return question_end_row(question);
}

static struct error *check_settings(const struct find_settings *settings,
                                    const struct expr *condition)
{
    const struct filter_settings *filters = &settings->question.filters;
    if (settings->wants_first && settings->wants_last)
        return error_new("--first and --last exclude each other; choose one");
    if (settings->output && !*settings->output)
        return error_new("--output needs some text to look for");
    if (condition && condition->has_result &&
        (!settings->call || settings->output || settings->wants_errors))
        return error_new(
            RESULT_NAME
            " is the result of a call, so it needs --call, without --output or --errors");
    if (!settings->call && !settings->output && !settings->wants_errors && !condition &&
        !filters->lines.count && !filters->entries.count && !filters->steps && !filters->thread)
        return error_new(
            "find needs something to look for: --line, --call, --output, --errors or --where");
    return NULL;
}

static struct error *search(struct find_state *self, struct find_totals *totals)
{
    const struct find_settings *settings = self->settings;
    struct question *question = &self->question;
    question->shortens = true;
    struct find_request request = { .call = settings->call,
                                    settings->output,
                                    settings->wants_errors,
                                    .is_backward = settings->wants_last,
                                    .wants_one = settings->wants_first || settings->wants_last,
                                    .needs_values = settings->call && !settings->output &&
                                                    !settings->wants_errors,
                                    .progress = question->progress,
                                    print_match,
                                    self };
    struct error *error = settings->condition
                              ? question_parse(question, settings->condition, &request.condition)
                              : NULL;
    if (error || (error = check_settings(settings, request.condition)) ||
        (error = filters_resolve(&question->playback, &settings->question.filters, "--line",
                                 &request.filters)))
        return error;
    return find_steps(&question->evaluator, &request, totals);
}

static int run(const struct command *self, char **words)
{
    struct find_settings settings = { .question = NO_QUESTION_SETTINGS };
    struct find_state state = { .settings = &settings };
    struct find_totals totals = { 0 };
    int status;
    if (reading_parse(self, words, 1, &settings, &status)) {
        struct error *error = question_open(&state.question, &settings.question, words[0], "find");
        error = question_close(&state.question, error ? error : search(&state, &totals));
        if (!error && totals.failures)
            say("the condition has no value at %s step%s, which therefore did not match; the first "
                "time, %s",
                count_text(totals.failures).text, totals.failures == 1 ? "" : "s",
                totals.first_failure->message);
        if (!error && totals.advice)
            say("%s", totals.advice->message);
        status = error ? say_failure(error, STATUS_TROUBLE) : totals.matches ? 0 : STATUS_NEGATIVE;
    }
    error_free(totals.first_failure);
    error_free(totals.advice);
    filter_settings_free(&settings.question.filters);
    return status;
}

#define FIND(member) .offset = offsetof(struct find_settings, member)

// clang-format off
static const struct option_spec own_options[] = {
    { "--call", NULL, "GLOB", NULL, "Calls of these functions.", FORM_TEXT, FIND(call) },
    { "--output", NULL, "TEXT", NULL, "Steps that write this text, or its end.", FORM_TEXT, FIND(output) },
    { "--errors", NULL, NULL, NULL, "Steps with a crash, a panic, a memory error or a failed system call.",
      FORM_FLAG, FIND(wants_errors) },
    { "--where", NULL, "EXPR", NULL, "Steps at which this is true. With --call, $result is the call's result.",
      FORM_TEXT, FIND(condition) },
    { "--first", NULL, NULL, NULL, "Only the first match.", FORM_FLAG, FIND(wants_first) },
    { "--last", NULL, NULL, NULL, "Only the last match.", FORM_FLAG, FIND(wants_last) },
    { 0 },
};
// clang-format on

const struct command find_command = {
    .name = "find",
    .operands = "[DIR]",
    .summary = "List the steps that match: a line, a call, some output, an error or a condition.",
    .details =
        "All that is given must hold. DIR is " DEFAULT_TRACE " unless given. The exit status is "
        "grep's: 0 for a match, 1 for none, and 2 for trouble.",
    .options = (const struct option_spec *const[]){ own_options, filter_options, answer_options,
                                                    limit_options, NULL },
    .run = run,
};
