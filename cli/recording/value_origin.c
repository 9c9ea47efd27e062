#include "cli/recording/value_origin.h"

#include "cli/messages.h"
#include "cli/recording/stack_report.h"
#include "query/why/chain_text.h"
#include "reader/reader.h"

enum { MOST_LINKS = 8, TEXT_LIMIT = 30, SHOWN_ELEMENTS = 4 };

static void say_link(const struct process_trace *trace, const struct chain_link *link,
                     bool is_first)
{
    AUTO_BUFFER struct buffer note = { 0 };
    link_add_source(&note, link);
    const char *name = link->object.name, *it = is_first ? "that value" : "it";
    if (link->kind == LINK_PASSED)
        say("%s came with this call:", name);
    else if (link->kind == LINK_RETURNED)
        say("%s returned it here:", name);
    else if (link->kind == LINK_MADE)
        say("%s is as its block was made here:", name);
    else if (link->kind != LINK_NO_LINE)
        say("%s got %s %s:", name, it, link->kind == LINK_IN_CALL ? "during this call" : "here");
    if (link->kind != LINK_NO_LINE)
        say_source_line(trace, link->place.file->path, link->place.line);
    if (link->kind == LINK_NO_LINE ? !is_first
                                   : link->source != SOURCE_COPY && link->source != SOURCE_CONSTANT)
        say("  (%s: %s)", name, buffer_string(&note));
}

static bool has_value(struct evaluator *evaluator, struct expr *expression, struct operand *object,
                      const struct named_value *wanted)
{
    evaluate(evaluator, expression, object);
    struct operand number = *object;
    return object->kind == OPERAND_OBJECT && operand_to_number(evaluator, &number, expression) &&
           number_cast((struct number){ number_type("size_t"), .bits = wanted->value },
                       number.number.type)
                   .bits == number.number.bits;
}

static struct error *follow(const struct process_trace *trace, struct trace_reader *reader,
                            const struct named_value *value)
{
    struct run *run = reader_run(reader);
    struct evaluator evaluator;
    struct chain chain = { 0 };
    struct expr *expression;
    struct operand object;
    evaluator_init(&evaluator, run);
    struct error *error =
        expression_parse(value->text, (struct type_names){ 0 }, &chain.arena, &expression);
    if (!error && !(error = run_go_to(run, run_step_count(run) - 1)) &&
        evaluator_enter(&evaluator, run_state(run)->event.thread, 0) &&
        has_value(&evaluator, expression, &object, value))
        error =
            chain_follow(&evaluator, expression, &object,
                         &(struct chain_options){ reader_sources(reader),
                                                  { TEXT_LIMIT, .most_elements = SHOWN_ELEMENTS },
                                                  .most_links = MOST_LINKS },
                         &chain);
    for (size_t i = 0; !error && i < chain.links.count; i++)
        say_link(trace, &chain.links.items[i], !i);
    chain_free(&chain);
    evaluator_free(&evaluator);
    return error;
}

void value_origin_say(const struct process_trace *trace, const struct named_value *value)
{
    // After a limit, or with --nth, the trace may end long before the crash.
    if (!trace->folder || trace->limit || trace->session->settings->nth.from || !value->is_known ||
        value->has_changed)
        return;
    struct catalog catalog = { 0 };
    struct trace_reader *reader = NULL;
    struct error *error = reader_open(
        trace->folder, &(struct reader_options){ &catalog, .in_true_order = true }, &reader);
    error_free(error || !reader_run(reader) ? error : follow(trace, reader, value));
    reader_close(reader);
    catalog_free(&catalog);
}
