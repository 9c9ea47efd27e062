#include "cli/answers/shown_values.h"
#include "cli/answers/value_data.h"
#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/reading/question.h"
#include "model/absence.h"
#include "query/history/last_seen.h"

#include <errno.h>
#include <inttypes.h>

struct printing {
    struct question question;
    struct expr *expression;
    struct value_survey survey;
    struct error *failure; // the first, if each moment so far has had one
    bool has_value;
};

// A value that the program itself lacks, as one that is unset or freed, is a valid answer. It is a
// failure only if the expression is wrong or the recording lacks the value.
static bool is_failure(const struct operand *operand, const struct value *value)
{
    if (operand->kind == OPERAND_MISSING)
        return operand->fault != OBJECT_IS_UNSET && operand->fault != OBJECT_IS_GONE &&
               operand->fault != OBJECT_IS_OPTIMISED_OUT;
    return !value || value_absence(value) == ABSENCE_UNRECORDED;
}

static void add_json(struct printing *self, const struct operand *operand,
                     const struct value *value)
{
    struct question *question = &self->question;
    struct answer *answer = &question->answer;
    AUTO_BUFFER struct buffer text = { 0 };
    uint64_t last_seen;
    value_text_styled(&text, value, &question->style);
    answer_add_json(answer, ",\"value\":", buffer_string(&text));
    buffer_add_string(&answer->text, ",\"data\":");
    answer_add_data(answer, value);
    if (operand->kind == OPERAND_OBJECT && operand->object.address && !operand->indirections)
        buffer_format(&answer->text, ",\"address\":\"0x%" PRIx64 "\"", operand->object.address);
    if (operand_last_seen(&question->evaluator, operand, value, &last_seen))
        buffer_format(&answer->text, ",\"last_seen\":%" PRIu64, last_seen);
}

static void add_text(struct printing *self, const struct operand *operand,
                     const struct value *value)
{
    struct question *question = &self->question;
    struct answer *answer = &question->answer;
    struct value_style style = question->style;
    uint64_t last_seen;
    answer_add_place(answer, &question->evaluator.scope.place);
    buffer_add_string(&answer->text, "  ");
    answer_add(answer, NULL, self->expression->source);
    buffer_add_string(&answer->text, " = ");
    if (value->kind == VALUE_REFERENCE && !style.shows_addresses)
        buffer_format(&answer->text, "0x%" PRIx64 " ", value->address);
    value_text_styled(&answer->text, value, &style);
    if (operand_last_seen(&question->evaluator, operand, value, &last_seen))
        buffer_format(&answer->text, "  (last seen at step %" PRIu64 " or later)", last_seen);
}

static struct error *print_value(void *context)
{
    struct printing *self = context;
    struct question *question = &self->question;
    struct evaluator *evaluator = &question->evaluator;
    struct operand operand;
    evaluate(evaluator, self->expression, &operand);
    const struct value *value = operand_value(evaluator, &operand);
    if (operand.kind == OPERAND_FAULTY)
        return operand_error(evaluator, &operand);
    if (is_failure(&operand, value) && !operand_has_failed(&operand))
        operand_fail(&operand, self->expression, OBJECT_IS_UNRECORDED);
    if (is_failure(&operand, value) && !self->failure)
        self->failure = operand_error(evaluator, &operand);
    self->has_value |= !is_failure(&operand, value);
    bool is_one = !question->settings->moment.at || question->settings->moment.visit;
    if (!value || (is_one && !self->has_value))
        return NULL;
    struct step_place place = evaluator->scope.place;
    place.step = run_state(evaluator->run)->event.number;
    survey_value(&self->survey, value);
    question->style.shows_addresses = self->survey.has_like_pointers;
    survey_forget_pointers(&self->survey);
    question_begin_row(question, &place, evaluator->scope.thread, true);
    (question->settings->json ? add_json : add_text)(self, &operand, value);
    return question_end_row(question) ? NULL : error_os(errno, "cannot write the output");
}

static struct error *ask(const struct question_settings *settings, char **words)
{
    struct printing self = { 0 };
    struct error *error = question_open(&self.question, settings, words[1], "print");
    if (!error && !(error = question_parse(&self.question, words[0], &self.expression)))
        error = question_each_moment(&self.question, print_value, &self);
    if (self.has_value)
        error_free(self.failure);
    if (!settings->json)
        survey_say_cuts(&self.survey);
    return question_close(&self.question, error_first(error, self.has_value ? NULL : self.failure));
}

static int run(const struct command *self, char **words)
{
    return question_run(self, words, ask);
}

const struct command print_command = {
    .name = "print",
    .operands = "EXPR [DIR]",
    .summary = "Print a value, as it was at any step.",
    .details = "EXPR is a C expression without side effects, such as 'list->next->value * 2'. "
               "Without --step or --at, the moment is the last step, which after a crash is the "
               "crash. DIR is " DEFAULT_TRACE " unless given.",
    .options = (const struct option_spec *const[]){ moment_options, thread_option, answer_options,
                                                    limit_options, NULL },
    .run = run,
};
