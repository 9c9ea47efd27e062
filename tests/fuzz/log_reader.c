// The input is a plain log. It is packed, opened, read to its end, and then sought in.
#include "base/alloc.h"
#include "model/value_text.h"
#include "run/run.h"
#include "tests/fuzz/asking.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/plain_log.h"
#include "writer/codetracer/sink.h"

enum { SEEKS = 4, LONGEST_TEXT = 100, MOST_ELEMENTS = 1024, MOST_TEXT = 4096 };

static struct buffer pack(const uint8_t *data, size_t size)
{
    AUTO_CHUNKS open_chunks chunks = plain_log_take(data, size);
    struct buffer log = open_chunks_pack(&chunks);
    if (data[0] & HAS_INDEX)
        add_true_index(&log);
    return log;
}

static bool succeeds(struct error *error)
{
    REQUIRE(!error || strncmp(error->message, "log", strlen("log")) == 0);
    bool has_failed = error;
    error_free(error);
    return !has_failed;
}

static void look_at(struct run *run, const struct variable *variables, size_t count)
{
    for (const struct variable *variable = variables; variable && variable < variables + count;
         variable++) {
        AUTO_BUFFER struct buffer text = { 0 };
        value_text(&text, variable->value, LONGEST_TEXT);
        const struct region_fact *region = run_region(run, run_word(run, variable->address));
        REQUIRE(!region || region->start <= region->end);
    }
}

static const struct event *decode(struct run *run)
{
    const struct event *event = run_event_with_values(run);
    if (event->kind == EVENT_STEP) {
        REQUIRE(event->step.file);
        look_at(run, event->step.variables, event->step.variable_count);
    } else if (event->kind == EVENT_CALL) {
        REQUIRE(event->call.function && event->call.function->file);
        look_at(run, event->call.arguments, event->call.argument_count);
    } else if (event->kind == EVENT_RETURN && event->result.value) {
        look_at(run, &(struct variable){ .value = event->result.value }, 1);
    }
    return event;
}

// `sink` may be NULL.
static void read_all(struct run *run, struct sink *sink, bool decodes)
{
    const struct event *event;
    uint64_t steps = 0;
    bool is_sound;
    while ((is_sound = succeeds(run_next(run, &event))) && event) {
        if (event->kind == EVENT_STEP || event->kind == EVENT_CALL)
            REQUIRE(event->number == steps++);
        REQUIRE(event->number < steps && event->thread && event->thread <= run_thread_count(run));
        if (decodes)
            event = decode(run);
        if (sink && !sink_emit(sink, event))
            return;
    }
    REQUIRE(!is_sound || steps == run_step_count(run));
}

static bool has_one_thread(void *context, const struct stacks *stacks)
{
    (void)context;
    return stacks->threads.count == 1;
}

static void seek_about(struct run *run, bool decodes)
{
    const struct event *event;
    struct run *second;
    for (uint64_t i = SEEKS; i--;) {
        uint64_t step =
            run_step_count(run) * i / (SEEKS - 1) - (i > 0 && run_step_count(run) >= SEEKS);
        if (succeeds(run_seek(run, step)) && succeeds(run_next(run, &event)) && event) {
            REQUIRE(event->number == step);
            if (decodes)
                decode(run);
        }
        if (succeeds(run_recall(run, step / 2, &second)) && decodes)
            decode(second);
    }
    if (succeeds(run_leap(run, has_one_thread, NULL)) && succeeds(run_next(run, &event)) && event &&
        decodes)
        decode(run);
    succeeds(run_verify_chunks(run));
}

static bool no_source(void *context, const char *path, struct buffer *out)
{
    (void)context, (void)path, (void)out;
    return true;
}

// Sinks rely on the promises of model/event.h, and so show whether the reader keeps them.
static struct sink *sink_for(unsigned choice, struct run *run)
{
    static const struct run_facts facts = { "", "", .version = LOG_VERSION, .ending = "exit" };
    static struct value_path path;
    const struct schema *schema = run_schema(run);
    if (choice & ASKS_HISTORY && schema->variables.count) {
        path.root = (*vector_last(&schema->variables))->name->text;
        return asking_create(&path, &facts, run);
    }
    if (choice & WRITES_JSON)
        return codetracer_create(&(struct codetracer_options){ .read_source = no_source });
    return NULL;
}

// With the largest limits, one value may rightly take seconds and hundreds of megabytes.
static bool is_modest(const struct run *run)
{
    const struct value_limits *limits = &run_file(run)->head.limits;
    return limits->elements <= MOST_ELEMENTS && limits->text <= MOST_TEXT;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    bool shows_more = data[0] & SHOWS_MORE, decodes = !(data[0] & SKIPS_MEMORY);
    AUTO_BUFFER struct buffer log = pack(data, size);
    struct catalog catalog = { 0 };
    struct run_options options = { &catalog,
                                   { shows_more, shows_more, shows_more, { 5, 50, 50 } },
                                   !decodes };
    struct run *run;
    if (succeeds(run_open(&(struct log_input){ "log", -1, log.bytes, .size = log.size }, &options,
                          &run, NULL))) {
        decodes &= is_modest(run);
        struct sink *sink = decodes ? sink_for(data[0], run) : NULL;
        read_all(run, sink, decodes);
        if (sink)
            error_free(sink_finish(sink));
        sink_destroy(sink);
        seek_about(run, decodes);
        run_close(run);
    }
    catalog_free(&catalog);
    return 0;
}
