// The input is an expression. It is evaluated at some steps of the sample's run, and if it is a
// path, `ctrace history` is asked for it.
#include "base/alloc.h"
#include "base/guard.h"
#include "model/value_text.h"
#include "query/expression/evaluate.h"
#include "tests/fuzz/asking.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/sample_run.h"
#include "tests/unit/log/memory_store.h"

enum { STEPS_TRIED = 8, ASKS_FOR_STRANGER_EVERY = 16 };

static struct memory_store store;
static struct catalog catalog;
static struct run *run;

static bool ignore(struct sink *self, const struct event *event)
{
    (void)self, (void)event;
    return true;
}

int LLVMFuzzerInitialize(void)
{
    static const struct sink_ops ops = { .emit = ignore };
    const struct buffer *records = &sample_run()->records;
    store = memory_store_make(0);
    sample_replay((const uint8_t *)records->bytes, records->size,
                  &(struct sample_options){ .store = &store.store }, &catalog,
                  &(struct sink){ &ops });
    REQUIRE(!run_open(&(struct log_input){ "log", -1, store.bytes.bytes, .size = store.bytes.size },
                      &(struct run_options){ .catalog = &catalog }, &run, NULL));
    return 0;
}

static void evaluate_at(struct evaluator *evaluator, struct expr *expression, uint64_t step)
{
    AUTO_BUFFER struct buffer text = { 0 };
    struct operand operand;
    REQUIRE(!run_go_to(run, step));
    REQUIRE(evaluator_enter(evaluator, run_state(run)->event.thread, 0));
    evaluate(evaluator, expression, &operand);
    if (operand_has_failed(&operand)) {
        struct error *error = operand_error(evaluator, &operand);
        REQUIRE(error);
        error_free(error);
    }
    const struct value *value = operand_value(evaluator, &operand);
    if (value)
        value_text(&text, value, 0);
}

static void ask_history(const struct value_path *path)
{
    static const struct run_facts facts = { "", "", .version = 1, .ending = "exit" };
    const struct buffer *records = &sample_run()->records;
    struct catalog own = { 0 };
    struct sink *history = asking_create(path, &facts, NULL);
    sample_replay((const uint8_t *)records->bytes, records->size, &(struct sample_options){ 0 },
                  &own, history);
    error_free(sink_finish(history));
    sink_destroy(history);
    catalog_free(&own);
}

static bool is_in_sample(const char *name)
{
    vector_each(site, &sample_run()->plan->sites)
        for (uint32_t i = 0; i < (*site)->variable_count; i++)
            if (strcmp((*site)->variables[i]->spec.name, name) == 0)
                return true;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    AUTO_FREE char *text = alloc_format("%.*s", (int)size, size ? (const char *)data : "");
    struct arena arena = { 0 };
    struct evaluator evaluator;
    struct expr *expression;
    struct value_path path;
    evaluator_init(&evaluator, run);
    struct error *error =
        expression_parse(text, evaluator_type_names(&evaluator), &arena, &expression);
    for (uint64_t i = 1; !error && i <= STEPS_TRIED; i++)
        evaluate_at(&evaluator, expression, (run_step_count(run) - 1) * i / STEPS_TRIED);
    // A history is slow, and all names that the sample lacks fare much the same.
    if (!error && expression_as_path(expression, &path) &&
        (size % ASKS_FOR_STRANGER_EVERY == 0 || is_in_sample(path.root)))
        ask_history(&path);
    evaluator_free(&evaluator);
    error_free(error);
    arena_free(&arena);
    return 0;
}
