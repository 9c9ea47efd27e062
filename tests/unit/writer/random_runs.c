// Random runs of several threads, to their end, to a size limit, and to a full disk.
#include "tests/unit/writer/recording.h"

#include <errno.h>

enum { MAX_THREADS = 5, FILES = 40 };

struct run {
    uint64_t seed;
    uint32_t threads;
    int length;
    bool crashes;

    uint32_t started;
    struct {
        int depth;
        bool has_step;
    } states[MAX_THREADS + 1];
    struct variable variables[3];
};

static struct event random_event(struct recording *r, struct run *run, uint32_t thread)
{
    uint64_t choice = unit_random(&run->seed) % 10;
    size_t count = unit_random(&run->seed) % (COUNT_OF(run->variables) + 1);
    if (!run->states[thread].depth || choice < 2) {
        run->states[thread].depth++;
        run->states[thread].has_step = true;
        return call_event(thread, r->work, run->variables, count);
    }
    if (choice < 4) {
        run->states[thread].depth--;
        run->states[thread].has_step = false;
        return return_event(thread);
    }
    if (choice == 4 && run->states[thread].has_step)
        return io_event(thread, IO_WRITE, "output");
    run->states[thread].has_step = true;
    struct event step = step_event(r, thread, 2, run->variables, count);
    if (unit_random(&run->seed) % 100 == 0) {
        AUTO_FREE char *path =
            alloc_format("%s.%d.h", r->file->path, (int)(unit_random(&run->seed) % FILES));
        step.step.file = catalog_file(&r->catalog, path);
    }
    return step;
}

// Returns whether the sink took every event.
static bool play(struct recording *r, struct sink *sink, struct run run)
{
    for (size_t i = 0; i < COUNT_OF(run.variables); i++)
        run.variables[i] = int_variable(r, &"abc"[i], 8 * i);
    uint32_t thread = 1;
    for (int i = 0; i < run.length; i++) {
        uint32_t choice = 1 + unit_random(&run.seed) % run.threads;
        thread = MIN(choice, run.started + 1);
        run.started = MAX(run.started, thread);
        struct event event = random_event(r, &run, thread);
        if (!sink_emit(sink, &event))
            return false;
    }
    struct event call = call_event(thread, r->work, NULL, 0);
    struct event step = step_event(r, thread, 99, run.variables, 3);
    struct event error = io_event(thread, IO_ERROR, "SIGSEGV");
    return !run.crashes ||
           (sink_emit(sink, &call) && sink_emit(sink, &step) && sink_emit(sink, &error));
}

static struct run random_run(uint64_t *seed, int longest)
{
    struct run run = { .seed = unit_random(seed) };
    run.threads = 1 + unit_random(seed) % MAX_THREADS;
    run.length = 1 + (int)(unit_random(seed) % longest);
    run.crashes = unit_random(seed) % 2;
    return run;
}

// Steps without an order come first, so their position is their order.
static void assert_orders_are_complete(const struct recording *r)
{
    AUTO_FREE bool *seen = alloc_zeroed(r->totals.steps, sizeof(*seen));
    size_t position = 0;
    const cJSON *event;
    cJSON_ArrayForEach(event, r->events) {
        if (!member(event, "Step"))
            continue;
        const cJSON *field = member(event->child, "order");
        size_t order = field ? (size_t)field->valueint : position;
        if (order >= r->totals.steps || seen[order])
            ck_abort_msg("step %zu has the order %zu", position, order);
        seen[order] = true;
        position++;
    }
}

static void assert_ends_properly(struct recording *r, bool has_crashed)
{
    const char *outline = buffer_string(&r->outline), *error = strstr(outline, "!SIGSEGV");
    assert_orders_are_complete(r);
    ck_assert_pstr_eq(error, has_crashed ? "!SIGSEGV" : NULL);
    if (has_crashed)
        ck_assert(strstr(outline, " abc bc@8 c@16 !SIGSEGV") &&
                  strncmp(strrchr(outline, ':'), ":99", 3) == 0);
    else if (strstr(outline, "<thread"))
        ck_assert_uint_eq(r->open_calls, 0);
}

TEST(interleaved_threads_give_a_balanced_trace)
{
    SCRATCH(folder);
    uint64_t seed = 5;
    for (int i = 0; i < 40; i++) {
        struct run run = random_run(&seed, i % 4 ? 100 : 20000);
        struct recording r;
        recording_start(&r, (struct codetracer_options){ 0 });
        ck_assert(play(&r, r.sink, run));
        assert_ok(recording_finish(&r));
        assert_ends_properly(&r, run.crashes);

        struct sink *discarding = codetracer_create(&(struct codetracer_options){ 0 });
        ck_assert(play(&r, discarding, run));
        assert_ok(sink_finish(discarding));
        ck_assert_uint_eq(codetracer_totals(discarding).bytes, r.totals.bytes);
        ck_assert_uint_eq(codetracer_totals(discarding).steps, r.totals.steps);
        sink_destroy(discarding);
        recording_free(&r);
    }
}

TEST(trace_never_outgrows_its_limit)
{
    SCRATCH(folder);
    uint64_t seed = 6;
    for (int i = 0; i < 300; i++) {
        struct run run = random_run(&seed, 60);
        uint64_t limit = 1 + unit_random(&seed) % (1000 + 250 * run.length);
        struct recording r;
        recording_start(&r, (struct codetracer_options){ .max_size = limit });
        bool took_all = play(&r, r.sink, run);
        assert_ok(recording_finish(&r));
        ck_assert_int_eq(r.totals.is_full, !took_all);
        ck_assert(r.totals.bytes <= limit || r.totals.steps == 1);
        assert_ends_properly(&r, run.crashes && took_all);
        recording_free(&r);
    }
}

TEST(note_of_a_cut_is_last_and_within_the_limit)
{
    SCRATCH(folder);
    uint64_t seed = 9;
    for (int i = 0; i < 300; i++) {
        struct run run = random_run(&seed, 60);
        struct size_allowance allowance = { 1500 + unit_random(&seed) % (250 * run.length), 0,
                                            false };
        struct recording r;
        recording_start(&r, (struct codetracer_options){ .max_size = i % 2 ? allowance.limit : 0,
                                                         .allowance = i % 2 ? NULL : &allowance,
                                                         .cut_note = "cut" });
        bool took_all = play(&r, r.sink, run);
        assert_ok(recording_finish(&r));
        ck_assert_uint_le(r.totals.bytes, allowance.limit);
        ck_assert_pstr_eq(strstr(buffer_string(&r.outline), "!cut"), took_all ? NULL : "!cut");
        assert_ends_properly(&r, run.crashes && took_all);
        recording_free(&r);
    }
}

TEST(limit_can_be_met_exactly)
{
    SCRATCH(folder);
    struct run run = { .seed = 7, .threads = 3, .length = 50 };
    AUTO_FREE char *long_text = alloc_format("%500s", "");
    struct event last = io_event(2, IO_WRITE, long_text);
    uint64_t size = 0;
    for (int shortfall = -1; shortfall <= 1; shortfall++) {
        struct recording r;
        recording_start(&r, (struct codetracer_options){ .max_size = size ? size - shortfall : 0 });
        ck_assert(play(&r, r.sink, run));
        ck_assert_int_eq(sink_emit(r.sink, &last), shortfall < 1);
        assert_ok(recording_finish(&r));
        size = MAX(size, r.totals.bytes);
        recording_free(&r);
    }
}

TEST(failed_write_leaves_a_valid_trace)
{
    SCRATCH(folder);
    uint64_t seed = 8;
    for (int i = 0; i < 40; i++) {
        struct run run = random_run(&seed, 1);
        uint64_t limit = 2000 + unit_random(&seed) % (i % 2 ? 700000 : 5000);
        bool is_endless = i % 4 < 2;
        run.length = is_endless ? 1000000 : (int)(limit / 50);
        struct recording r;
        recording_start(&r, (struct codetracer_options){ 0 });
        limit_file_size(limit);
        bool took_all = play(&r, r.sink, run);
        struct error *error = recording_finish(&r);
        ck_assert(!is_endless || !took_all);
        ck_assert(error && error->errnum == EFBIG);
        assert_error(error, "trace/trace.json: File too large");
        ck_assert(!r.totals.is_full);
        if (run.threads == 1)
            ck_assert_uint_gt(r.totals.bytes + 1000, limit);
        recording_free(&r);
    }
}

TEST(source_that_does_not_fit_ends_the_recording)
{
    SCRATCH(folder);
    struct recording r;
    recording_start(&r, (struct codetracer_options){ 0 });
    AUTO_FREE char *long_text = alloc_format("%9000s", "");
    put_file("main.c", long_text);
    limit_file_size(4000);
    bool took_all = play(&r, r.sink, (struct run){ .threads = 1, .length = 2 });
    assert_error(recording_finish(&r), "main.c: File too large");
    ck_assert(!took_all);
    AUTO_FREE char *copy = alloc_format("trace/files%s", r.file->path);
    ck_assert(!exists(copy));
    recording_free(&r);
}
