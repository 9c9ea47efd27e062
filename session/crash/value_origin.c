#include "session/crash/value_origin.h"

#include "query/why/chain.h"
#include "reader/reader.h"

enum { MOST_LINKS = 8, TEXT_LIMIT = 30, SHOWN_ELEMENTS = 4, VALUE_WIDTH = 100 };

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
        error = chain_follow(
            &evaluator, expression, &object,
            &(struct chain_options){ reader_sources(reader),
                                     { TEXT_LIMIT, SHOWN_ELEMENTS, .most_bytes = VALUE_WIDTH },
                                     .most_links = MOST_LINKS },
            &chain);
    const struct session_listener *listener = trace->recording->listener;
    if (!error && chain.links.count)
        listener->value_origin(listener->context, &chain);
    chain_free(&chain);
    evaluator_free(&evaluator);
    return error;
}

void value_origin_report(const struct process_trace *trace, const struct named_value *value)
{
    // After a limit, or with --nth, the trace may end long before the crash.
    if (!trace->folder || trace->limit || trace->recording->settings->nth.from ||
        !value->is_known || value->has_changed)
        return;
    struct catalog catalog = { 0 };
    struct trace_reader *reader = NULL;
    struct error *error = reader_open(
        trace->folder, &(struct reader_options){ &catalog, .in_true_order = true }, &reader);
    error_free(error || !reader_run(reader) ? error : follow(trace, reader, value));
    reader_close(reader);
    catalog_free(&catalog);
}
