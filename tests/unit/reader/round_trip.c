// Random runs are written, read, and written again; and their text is respelt, cut and damaged.
#include "model/absence.h"
#include "reader/check/check.h"
#include "tests/unit/reader/event_text.h"
#include "writer/codetracer/sink.h"

#include <sys/stat.h>

enum { VARIABLES = 4 };

struct run {
    uint64_t seed;
    struct catalog catalog;
    struct arena arena;
    const struct type *integer, *real, *pointer, *pair;
    const struct value *values[VARIABLES];
    struct sink *sink;
    struct buffer expected;
    uint64_t steps;
};

struct thread_state {
    unsigned depth;
    uint64_t order;
    bool has_started, has_step;
};

static uint64_t below(struct run *run, uint64_t limit)
{
    return unit_random(&run->seed) % limit;
}

static struct type *add_type(struct run *run, const char *name, enum type_kind kind)
{
    bool is_new;
    struct type *type = catalog_type(&run->catalog, name, &is_new);
    *type = (struct type){ .index = type->index, .kind = kind, .name = name, .size = 8 };
    return type;
}

static void add_types(struct run *run)
{
    struct type *pair = add_type(run, "pair", TYPE_STRUCT);
    struct type *pointer = add_type(run, "pair *", TYPE_POINTER);
    run->integer = add_type(run, "long", TYPE_INT);
    run->real = add_type(run, "double", TYPE_FLOAT);
    run->pointer = pointer;
    run->pair = pointer->target = pair;
    struct field fields[] = { { "left", run->integer, 0 }, { "right", pointer, 8 } };
    pair->fields = arena_copy(&run->arena, fields, sizeof(fields));
    pair->field_count = COUNT_OF(fields);
}

static struct value with_text(enum value_kind kind, const struct type *type, const char *text)
{
    return (struct value){ .kind = kind, .type = type, .count = strlen(text), .text = text };
}

static const struct value *random_values(struct run *run, uint32_t count, unsigned depth);

static struct value random_value(struct run *run, unsigned depth)
{
    static const char *const FLOATS[] = { "1.5", "-0.0", "1e+300", "NaN", "-inf" };
    static const char *const TEXTS[] = { "", "lid", "a\"}]\\\n\t", "é😀", "wait..." };
    struct value value = { .kind = below(run, depth ? VALUE_OMITTED + 1 : VALUE_REFERENCE),
                           .type = run->integer };
    switch (value.kind) {
    case VALUE_INT:
        value.integer = (int64_t)unit_random(&run->seed) >> below(run, 64);
        break;
    case VALUE_BOOL:
        value.integer = (int64_t)below(run, 2);
        break;
    case VALUE_BIG_INT:
        value =
            with_text(VALUE_BIG_INT, run->integer, &"\xff\x80 more than 64 bits"[below(run, 3)]);
        value.negative = below(run, 2);
        break;
    case VALUE_FLOAT:
        return with_text(VALUE_FLOAT, run->real, FLOATS[below(run, COUNT_OF(FLOATS))]);
    case VALUE_STRING:
    case VALUE_RAW:
    case VALUE_ERROR:
        value = with_text(value.kind, run->integer, TEXTS[below(run, COUNT_OF(TEXTS))]);
        value.cut = value.kind == VALUE_STRING && below(run, 2) ? CUT_TEXT : CUT_NONE;
        value.is_fresh = value.kind == VALUE_STRING && below(run, 2);
        if (value.kind == VALUE_ERROR && depth && below(run, 2)) {
            value = with_text(VALUE_ERROR, run->integer, UNSET_TEXT);
            value.absence = ABSENCE_UNSET;
            value.garbage = random_values(run, 1, depth - 1);
        }
        break;
    case VALUE_ADDRESS:
        value.cut = below(run, 2) ? CUT_DEPTH : CUT_CYCLE;
        value.address = unit_random(&run->seed);
        value.type = run->pointer;
        break;
    case VALUE_REFERENCE:
        value.items = random_values(run, value.count = 1, depth - 1);
        value.address = unit_random(&run->seed);
        value.is_mutable = below(run, 2);
        value.is_fresh = below(run, 2);
        value.block = below(run, 2) * (value.address / 2);
        value.type = run->pointer;
        break;
    case VALUE_SEQUENCE:
        value.items = random_values(run, value.count = below(run, 4), depth - 1);
        value.omitted = below(run, 3);
        value.cut = value.omitted ? CUT_ELEMENTS : CUT_NONE;
        break;
    case VALUE_STRUCT:
        value.items = random_values(run, value.count = 2, depth - 1);
        value.type = run->pair;
        break;
    default:
        break;
    }
    return value;
}

static const struct value *random_values(struct run *run, uint32_t count, unsigned depth)
{
    struct value *values = arena_alloc(&run->arena, count * sizeof(*values));
    for (uint32_t i = 0; i < count; i++)
        values[i] = random_value(run, depth);
    return values;
}

// Most keep their value, as in a real run.
static const struct variable *random_variables(struct run *run, unsigned depth)
{
    struct variable *variables = arena_zeroed(&run->arena, VARIABLES, sizeof(*variables));
    for (size_t i = 0; i < VARIABLES; i++) {
        if (!run->values[i] || !below(run, 4))
            run->values[i] = random_values(run, 1, 3);
        variables[i].name = catalog_name(&run->catalog, &"abcd"[i]);
        variables[i].value = run->values[i];
        variables[i].address = below(run, 10) ? i * (1000 * depth + !below(run, 10)) : 0;
    }
    return variables;
}

static struct event random_event(struct run *run, struct thread_state *state)
{
    static const char *const INSTRUCTIONS[] = { "nop", "ret" };
    const struct source_file *file = catalog_file(&run->catalog, "/nowhere/demo.c");
    uint64_t choice = state->depth ? below(run, 10) : 0;
    if (choice < 2) {
        state->has_step = true;
        return (struct event){ .kind = EVENT_CALL,
                               .call = { catalog_function(&run->catalog, "work", file, 3),
                                         random_variables(run, ++state->depth), below(run, 3),
                                         false } };
    }
    if (choice < 4) {
        state->depth--;
        state->has_step = false;
        const struct value *value = below(run, 2) ? random_values(run, 1, 2) : NULL;
        return (struct event){ .kind = EVENT_RETURN, .result = { value, !value && below(run, 2) } };
    }
    if (choice == 4 && state->has_step)
        return (struct event){
            .kind = EVENT_IO, .io = { IO_WRITE, below(run, 2), "stdout", "out", 3, below(run, 3) }
        };
    if (choice == 5 && state->has_step)
        return (struct event){ .kind = EVENT_ASM, .assembly = { INSTRUCTIONS, 2 } };
    state->has_step = true;
    return (struct event){ .kind = EVENT_STEP,
                           .step = { file, 3 + below(run, 3), !below(run, 10),
                                     random_variables(run, state->depth), below(run, VARIABLES + 1),
                                     NULL } };
}

static void play(struct run *run, struct thread_state *state, uint32_t thread, struct event event)
{
    run->steps += !state->has_started && thread > 1; // the made-up call's
    state->has_started = true;
    if (event.kind == EVENT_STEP || event.kind == EVENT_CALL)
        state->order = run->steps++;
    event.thread = thread;
    event.order = state->order;
    describe(&run->expected, &event);
    ck_assert(sink_emit(run->sink, &event));
}

static struct sink *writer_into(const char *folder, enum float_style style)
{
    mkdir(folder, 0700);
    return codetracer_create(
        &(struct codetracer_options){ .folder = folder, .float_style = style });
}

// Returns the events in their true order. A thread keeps its turn until it has made a step, since
// `order` says no more than that. Every other seed ends in a crash.
static char *write_random_run(const char *folder, uint64_t seed, uint32_t threads, int length)
{
    struct run run = { .seed = seed, .sink = writer_into(folder, seed % 3) };
    AUTO_FREE struct thread_state *states = alloc_zeroed(threads + 1, sizeof(*states));
    uint32_t thread = 1, started = 1;
    add_types(&run);
    for (int i = 0; i < length; i++) {
        uint32_t other = 1 + below(&run, threads + threads / 8);
        other = MIN(other, MIN(started + 1, threads));
        struct thread_state trial = states[i ? other : thread];
        struct event event = random_event(&run, &trial);
        if (i && other != thread && event.kind > EVENT_CALL)
            continue;
        thread = i ? other : thread;
        started = MAX(started, thread);
        states[thread] = trial;
        play(&run, &states[thread], thread, event);
    }
    if (seed % 2 && states[thread].has_step)
        play(&run, &states[thread], thread,
             (struct event){ .kind = EVENT_IO, .io = { IO_ERROR, false, "", "SIGSEGV", 7, 0 } });
    assert_ok(sink_finish(run.sink));
    sink_destroy(run.sink);
    catalog_free(&run.catalog);
    arena_free(&run.arena);
    return buffer_string(&run.expected);
}

static void assert_same(const char *actual, const char *expected)
{
    size_t same = 0;
    while (actual[same] && actual[same] == expected[same])
        same++;
    size_t start = same - MIN(same, 100);
    ck_assert_msg(actual[same] == expected[same], "got\n%.300s\nbut expected\n%.300s",
                  actual + start, expected + start);
}

static void write_again(const char *from, const char *into, enum float_style style)
{
    struct catalog catalog = { 0 };
    struct trace_reader *reader;
    struct sink *sink = writer_into(into, style);
    assert_ok(reader_open(
        from, &(struct reader_options){ .catalog = &catalog, .in_true_order = true }, &reader));
    assert_ok(reader_emit_all(reader, sink));
    assert_ok(sink_finish(sink));
    sink_destroy(sink);
    reader_close(reader);
    catalog_free(&catalog);
}

TEST(reading_and_writing_again_gives_the_same_events)
{
    for (uint64_t seed = 1; seed <= 60; seed++) {
        SCRATCH(folder);
        AUTO_FREE char *expected = write_random_run("first", seed, 1 + seed % 5, 10 * (int)seed);
        AUTO_FREE char *actual =
            events_as_text("first", (struct reader_options){ .in_true_order = true });
        assert_same(actual, expected);
        write_again("first", "second", seed % 3);
        AUTO_FREE char *first = file_text("first/trace.json");
        AUTO_FREE char *second = file_text("second/trace.json");
        assert_same(second, first);
    }
}

TEST(thousands_of_threads_are_merged)
{
    SCRATCH(folder);
    AUTO_FREE char *expected = write_random_run("trace", 7, 2000, 30000);
    AUTO_FREE char *actual =
        events_as_text("trace", (struct reader_options){ .in_true_order = true });
    ck_assert(strstr(expected, "\n2000 #"));
    assert_same(actual, expected);
}

TEST(text_that_must_be_parsed_gives_the_same_events)
{
    SCRATCH(folder);
    free(write_random_run("trace", 3, 3, 5000));
    AUTO_FREE char *recognised = events_as_text("trace", (struct reader_options){ 0 });
    AUTO_FREE char *text = file_text("trace/trace.json");
    AUTO_BUFFER struct buffer spaced = { 0 };
    for (const char *at = text; *at; at++) {
        buffer_add_byte(&spaced, *at);
        if (*at == '{' && at[-1] == '\n')
            buffer_add_byte(&spaced, ' ');
    }
    put_file("spaced/trace.json", buffer_string(&spaced));
    AUTO_FREE char *parsed = events_as_text("spaced", (struct reader_options){ 0 });
    assert_same(parsed, recognised);
}

TEST(equal_versions_mean_equal_values)
{
    SCRATCH(folder);
    free(write_random_run("trace", 4, 1, 3000));
    struct catalog catalog = { 0 };
    struct trace_reader *reader;
    struct map seen = { 0 };
    size_t repeats = 0;
    assert_ok(reader_open("trace", &(struct reader_options){ .catalog = &catalog }, &reader));
    for (const struct event *event; !reader_next(reader, &event) && event;) {
        for (size_t i = 0; event->kind == EVENT_STEP && i < event->step.variable_count; i++) {
            const struct variable *variable = &event->step.variables[i];
            struct variable bare = { .name = variable->name, .value = variable->value };
            AUTO_BUFFER struct buffer text = { 0 };
            describe(&text, &(struct event){ .step = { .variables = &bare, .variable_count = 1 } });
            const char *earlier = map_get(&seen, variable->version);
            repeats += earlier != NULL;
            if (earlier)
                assert_same(buffer_string(&text), earlier);
            else if (variable->version)
                map_put(&seen, variable->version,
                        arena_string(&catalog.arena, buffer_string(&text)));
        }
    }
    ck_assert_uint_gt(repeats, 500);
    map_free(&seen);
    reader_close(reader);
    catalog_free(&catalog);
}

static void ignore_finding(void *context, enum check_finding kind, const char *message)
{
    (void)context, (void)kind, (void)message;
}

static struct check_totals checked(const char *folder, bool repair)
{
    struct check_totals totals;
    assert_ok(
        check_trace(folder, &(struct check_options){ repair, .report = ignore_finding }, &totals));
    return totals;
}

TEST(trace_cut_anywhere_is_read_and_repaired)
{
    SCRATCH(folder);
    free(write_random_run("trace", 6, 2, 40));
    AUTO_FREE char *text = file_text("trace/trace.json");
    size_t first_step = (size_t)(strchr(strstr(text, "{\"Step\""), '\n') - text);
    for (size_t size = strlen(text) - 2; size > first_step; size -= MIN(size, 97)) {
        text[size] = '\0';
        put_file("trace/trace.json", text);
        AUTO_FREE char *events = events_as_text("trace", (struct reader_options){ 0 });
        ck_assert(strstr(events, "cut off") && !strstr(events, "error:"));
        ck_assert(checked("trace", false).can_be_repaired);
        ck_assert_uint_eq(checked("trace", true).faults, 0);
    }
}

TEST(damage_is_never_fatal_and_check_finds_what_the_reader_does)
{
    static const char BYTES[] = "{}[]\",:\\-019e. x\xff";
    SCRATCH(folder);
    free(write_random_run("trace", 9, 3, 60));
    put_file("trace/trace_metadata.json", "{\"workdir\":\"/\",\"program\":\"p\",\"args\":[]}");
    ck_assert_uint_eq(checked("trace", false).faults, 0);
    AUTO_FREE char *text = file_text("trace/trace.json");
    uint64_t seed = 10;
    for (int i = 0; i < 600; i++) {
        AUTO_FREE char *damaged = alloc_string(text);
        damaged[unit_random(&seed) % strlen(text)] = BYTES[unit_random(&seed) % strlen(BYTES)];
        put_file("trace/trace.json", damaged);
        AUTO_FREE char *events =
            events_as_text("trace", (struct reader_options){ .in_true_order = i % 2 });
        uint64_t faults = checked("trace", false).faults;
        const char *failure = strstr(events, "error: ");
        ck_assert(!failure || (faults && strstr(failure, "trace.json: byte ")));
    }
}
