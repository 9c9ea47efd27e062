#include "base/alloc.h"
#include "base/short_text.h"
#include "cli/answers/shown_values.h"
#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/reading/question.h"
#include "model/value_copy.h"

#include <errno.h>
#include <inttypes.h>

enum {
    INNER_FRAMES = 20,
    OUTER_FRAMES = 5,
    TEXT_LIMIT = 60,
    SHOWN_ELEMENTS = 8,
    VALUE_WIDTH = 200
};

struct stack_settings {
    struct question_settings question;
    bool shows_all;
};

struct stacking {
    struct question question;
    const struct stack_settings *settings;
    struct value_survey survey;
};

struct kept_frame {
    struct scope scope;
    size_t number;
    VECTOR(struct kept_value *) values;
};

static void add_values(struct stacking *self, const struct kept_frame *frame)
{
    struct answer *answer = &self->question.answer;
    struct value_style style = self->question.style;
    bool is_json = self->settings->question.json;
    vector_each(kept, &frame->values)
        survey_value(&self->survey, &(*kept)->value);
    style.shows_addresses = self->survey.has_like_pointers && !is_json;
    if (!is_json && !self->settings->shows_all) {
        style.text_limit = TEXT_LIMIT;
        style.most_elements = SHOWN_ELEMENTS;
        style.most_bytes = VALUE_WIDTH;
        self->question.shortens = true;
    }
    survey_forget_pointers(&self->survey);
    for (size_t i = 0; i < frame->values.count; i++) {
        const char *name = frame->scope.site->variables[i]->spec.name;
        AUTO_BUFFER struct buffer text = { 0 };
        value_text_styled(&text, &frame->values.items[i]->value, &style);
        if (is_json) {
            answer_add_json(answer, i ? "," : "", name);
            answer_add_json(answer, ":", buffer_string(&text));
        } else {
            buffer_add_string(&answer->text, "\n          ⬥  ");
            answer_add(answer, NULL, name);
            buffer_format(&answer->text, " = %s", buffer_string(&text));
        }
    }
}

static bool print_frame(struct stacking *self, const struct kept_frame *frame, uint64_t step)
{
    struct question *question = &self->question;
    struct answer *answer = &question->answer;
    struct step_place place = frame->scope.place;
    if (question->settings->json) {
        place.step = step;
        question_begin_row(question, &place, frame->scope.thread, true);
        buffer_format(&answer->text, ",\"frame\":%zu,\"frame_step\":%" PRIu64 ",\"values\":{",
                      frame->number, frame->scope.place.step);
    } else {
        buffer_format(&answer->text, "#%zu ", frame->number);
        answer_add(answer, STYLE_STRONG, place.function->name);
        buffer_format(&answer->text, frame->scope.thread > 1 ? ", thread %u:\n" : ":\n",
                      frame->scope.thread);
        question_begin_row(question, &place, frame->scope.thread, true);
        answer_add_line(answer, &question->sources, &place);
    }
    add_values(self, frame);
    buffer_add_string(&answer->text, question->settings->json ? "}" : "");
    return question_end_row(question);
}

static struct kept_frame keep_frame(struct evaluator *evaluator, uint32_t thread, size_t number)
{
    evaluator_enter(evaluator, thread, number);
    struct kept_frame frame = { evaluator->scope, .number = number };
    for (uint32_t i = 0; i < frame.scope.site->variable_count; i++) {
        struct operand variable;
        evaluate_variable(evaluator, i, &variable);
        vector_push(&frame.values, kept_value_take(operand_value(evaluator, &variable)));
    }
    return frame;
}

// The frames are read from the outermost on, as the run is read fastest in that direction.
static struct error *print_stack(void *context)
{
    struct stacking *self = context;
    struct evaluator *evaluator = &self->question.evaluator;
    const struct question_settings *settings = &self->settings->question;
    const struct scope chosen = evaluator->scope;
    size_t first = settings->moment.frame == NOT_GIVEN ? 0 : settings->moment.frame,
           count = settings->moment.frame == NOT_GIVEN ? chosen.depth : 1;
    bool folds = !settings->json && !self->settings->shows_all, is_written = true;
    VECTOR(struct kept_frame) frames = { 0 };
    for (size_t i = count; i-- > 0;)
        if (!folds || i < INNER_FRAMES || i + OUTER_FRAMES >= count)
            vector_push(&frames, keep_frame(evaluator, chosen.thread, first + i));
    for (size_t i = frames.count; i-- > 0;) {
        struct kept_frame *frame = &frames.items[i];
        if (i + 1 < frames.count && frame->number > frame[1].number + 1)
            buffer_format(&self->question.answer.text,
                          "⬦ %s more frames; --all shows them, and --frame K one\n",
                          count_text(frame->number - frame[1].number - 1).text);
        is_written &= print_frame(self, frame, run_state(evaluator->run)->event.number);
        vector_each(kept, &frame->values)
            kept_value_drop(*kept);
        vector_free(&frame->values);
    }
    vector_free(&frames);
    return is_written ? NULL : error_os(errno, "cannot write the output");
}

static int run(const struct command *self, char **words)
{
    struct stack_settings settings = { .question = NO_QUESTION_SETTINGS };
    struct stacking stacking = { .settings = &settings };
    int status;
    if (!reading_parse(self, words, 1, &settings, &status))
        return status;
    struct error *error = question_open(&stacking.question, &settings.question, words[0], "stack");
    if (!error)
        error = question_each_moment(&stacking.question, print_stack, &stacking);
    if (!error && !settings.question.json)
        survey_say_cuts(&stacking.survey);
    error = question_close(&stacking.question, error);
    return error ? say_failure(error, STATUS_TROUBLE) : 0;
}

// clang-format off
static const struct option_spec own_options[] = {
    { "--all", NULL, NULL, NULL, "Leave out no frames of a deep stack, and shorten no values.",
      FORM_FLAG, .offset = offsetof(struct stack_settings, shows_all) },
    { 0 },
};
// clang-format on

const struct command stack_command = {
    .name = "stack",
    .operands = "[DIR]",
    .summary = "Print the open calls at any step, with their variables.",
    .details = "Without --step or --at, the moment is the last step, which after a crash is the "
               "crash. DIR is " DEFAULT_TRACE " unless given.",
    .options = (const struct option_spec *const[]){ moment_options, thread_option, own_options,
                                                    answer_options, limit_options, NULL },
    .run = run,
};
