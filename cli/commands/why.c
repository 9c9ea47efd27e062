#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/reading/question.h"
#include "query/why/chain_text.h"

#include <errno.h>
#include <inttypes.h>

enum { MOST_LINKS = 50, TEXT_LIMIT = 60, SHOWN_ELEMENTS = 8, VALUE_WIDTH = 100 };

struct explaining {
    struct question question;
    struct expr *expression;
    struct error *failure; // the first
    bool has_answered;
};

static void add_json(struct question *question, const struct chain_link *link)
{
    struct answer *answer = &question->answer;
    answer_add_json(answer, ",\"expression\":", link->object.name);
    answer_add_json(answer, ",\"value\":", link->object.value);
    answer_add_json(answer, ",\"source\":", link_source_name(link->source));
    if (link->passed_to)
        answer_add_json(answer, ",\"passed_to\":", link->passed_to);
    if (link->source == SOURCE_INPUT || link->source == SOURCE_LIBRARY)
        answer_add_json(answer, ",\"callee\":", link->callee);
    buffer_add_string(&answer->text, link->kind == LINK_IN_CALL ? ",\"during_call\":true" : "");
    vector_each(operand, &link->operands) {
        answer_add_json(answer,
                        operand == link->operands.items ? ",\"operands\":[{\"expression\":"
                                                        : ",{\"expression\":",
                        operand->name);
        answer_add_json(answer, ",\"value\":", operand->value);
        buffer_add_string(&answer->text, operand == vector_last(&link->operands) ? "}]" : "}");
    }
}

static void add_text(struct question *question, const struct chain_link *link)
{
    struct answer *answer = &question->answer;
    if (link->kind == LINK_NO_LINE)
        answer_add(answer, STYLE_NOTE, "no line");
    else
        answer_add_line(answer, &question->sources, &link->place);
    buffer_add_string(&answer->text, "\n          ⬥  ");
    link_add_text(&answer->text, link);
    if (link->thread > 1)
        buffer_format(&answer->text, "  (thread %" PRIu32 ")", link->thread);
}

static struct error *explain(void *context)
{
    struct explaining *self = context;
    struct question *question = &self->question;
    struct evaluator *evaluator = &question->evaluator;
    struct chain_options options = { question->sources, question->style, MOST_LINKS,
                                     question->progress };
    struct chain chain = { 0 };
    struct operand operand;
    evaluate(evaluator, self->expression, &operand);
    struct error *error = chain_refuse(evaluator, self->expression, &operand);
    if (error) {
        self->failure = error_first(self->failure, error);
        return NULL;
    }
    if (!question->settings->json) {
        options.style.text_limit = TEXT_LIMIT;
        options.style.most_elements = SHOWN_ELEMENTS;
        options.style.most_bytes = VALUE_WIDTH;
    }
    if (question->settings->moment.at && !question->settings->moment.visit &&
        !question->settings->json)
        buffer_format(&question->answer.text, "%sat step %" PRIu64 ":\n",
                      self->has_answered ? "\n" : "", run_state(evaluator->run)->event.number);
    self->has_answered = question->shortens = true;
    error = chain_follow(evaluator, self->expression, &operand, &options, &chain);
    for (size_t i = 0; !error && i < chain.links.count; i++) {
        const struct chain_link *link = &chain.links.items[i];
        question_begin_row(question, &link->place, link->thread, link->kind != LINK_NO_LINE);
        (question->settings->json ? add_json : add_text)(question, link);
        if (!question_end_row(question))
            error = error_os(errno, "cannot write the output");
    }
    chain_free(&chain);
    return error;
}

static struct error *ask(const struct question_settings *settings, char **words)
{
    struct explaining self = { 0 };
    struct error *error = question_open(&self.question, settings, words[1], "why");
    if (!error && !(error = question_parse(&self.question, words[0], &self.expression)))
        error = question_each_moment(&self.question, explain, &self);
    if (self.has_answered)
        error_free(self.failure);
    return question_close(&self.question,
                          error_first(error, self.has_answered ? NULL : self.failure));
}

static int run(const struct command *self, char **words)
{
    return question_run(self, words, ask);
}

const struct command why_command = {
    .name = "why",
    .operands = "EXPR [DIR]",
    .summary = "Name the line that last wrote a value, and where that got it from.",
    .details =
        "EXPR names an object, such as 'node->flags'. Its value is followed back through "
        "assignments, arguments, results and memcpy. Without --step or --at, the moment is "
        "the last step, which after a crash is the crash. DIR is " DEFAULT_TRACE " unless given.",
    .options = (const struct option_spec *const[]){ moment_options, thread_option, answer_options,
                                                    limit_options, NULL },
    .run = run,
};
