// The input is an expression of `ctrace history`, which is then asked of the sample's run.
#include "base/alloc.h"
#include "base/guard.h"
#include "query/expression/syntax.h"
#include "tests/fuzz/asking.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/sample_run.h"

// Every line reads like the expression, which gives the guesses about code something to chew on.
static struct source_line line_of(void *context, const struct source_file *file, uint32_t line)
{
    (void)file, (void)line;
    return (struct source_line){ context, strlen(context) };
}

static void ask(const struct value_path *path, char *text)
{
    static const struct run_facts facts = { "", "", .version = 1, .ending = "exit" };
    const struct buffer *records = &sample_run()->records;
    struct catalog catalog = { 0 };
    struct sink *history = asking_create(path, (struct source_text){ line_of, text }, &facts, NULL);
    sample_tell((const uint8_t *)records->bytes, records->size, &(struct sample_options){ 0 },
                &catalog, history);
    error_free(sink_finish(history));
    sink_destroy(history);
    catalog_free(&catalog);
}

static bool is_in_sample(const char *name)
{
    vector_each(site, &sample_run()->plan->sites)
        for (uint32_t i = 0; i < (*site)->variable_count; i++)
            if (strcmp((*site)->variables[i]->spec.name, name) == 0)
                return true;
    return false;
}

int LLVMFuzzerInitialize(void)
{
    sample_run();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { ASKS_FOR_STRANGER_EVERY = 16 }; // asking is slow, and all strangers fare much the same
    AUTO_FREE char *text = alloc_format("%.*s", (int)size, size ? (const char *)data : "");
    struct arena arena = { 0 };
    struct value_path path;
    struct error *error = value_path_parse(text, &arena, &path);
    if (!error) {
        AUTO_BUFFER struct buffer printed = { 0 };
        for (size_t count = 0; count <= path.count; count++)
            value_path_text(&printed, &path, count);
        if (size % ASKS_FOR_STRANGER_EVERY == 0 || is_in_sample(path.root))
            ask(&path, text);
    }
    error_free(error);
    arena_free(&arena);
    return 0;
}
