// Opening a log, going about in it, and its calls and threads.
#include "run/live.h"
#include "tests/unit/log/random_run.h"
#include "tests/unit/run/opened.h"

static const size_t chunk_sizes[] = { 0, 1 };

static struct opened *two_threads(size_t chunk_size)
{
    toy_begin((struct toy_options){ .log.chunk_size = chunk_size });
    toy_call("main", 1, NO_ARGUMENT);
    toy_step(2);
    toy_call("f", 10, (struct toy_argument){ "n", &toy_int, 7 });
    toy.thread = 5;
    toy_call("worker", 20, NO_ARGUMENT);
    toy_step(21);
    toy.thread = 1;
    toy_step(11);
    toy_print("a");
    toy_return();
    toy.thread = 5;
    toy_end_thread();
    toy.thread = 1;
    toy_step(3);
    toy.thread = 2;
    toy_call("late", 30, NO_ARGUMENT);
    toy_print("b");
    return opened_log(toy_end());
}

TEST(events_come_in_their_true_order_and_threads_are_numbered_as_they_start)
{
    for (size_t i = 0; i < COUNT_OF(chunk_sizes); i++) {
        AUTO_OPENED struct opened *opened = two_threads(chunk_sizes[i]);
        ck_assert_int_eq(run_file(opened->run)->health, LOG_IS_WHOLE);
        ck_assert_uint_eq(run_step_count(opened->run), 8);
        ck_assert_uint_eq(run_thread_count(opened->run), 3);
        ck_assert_str_eq(
            opened_events(opened),
            "main() 2 f(n=7) @2 worker() 21 @1 11{n=7} 'a' ) @2 end @1 3 @3 late() 'b'");
        ck_assert_str_eq(opened_events(opened), "");
    }
}

TEST(a_seek_stops_just_before_its_step_or_at_the_end)
{
    static const struct {
        uint64_t step;
        const char *rest;
    } seeks[] = { { 6, "3 @3 late() 'b'" },
                  { 8, "" },
                  { 7, "@3 late() 'b'" },
                  { UINT64_MAX, "" },
                  { 5, "11{n=7} 'a' ) @2 end @1 3 @3 late() 'b'" } };
    for (size_t i = 0; i < COUNT_OF(chunk_sizes); i++) {
        AUTO_OPENED struct opened *opened = two_threads(chunk_sizes[i]);
        for (size_t k = 0; k < COUNT_OF(seeks); k++) {
            assert_ok(run_seek(opened->run, seeks[k].step));
            ck_assert_str_eq(opened_events(opened), seeks[k].rest);
        }
    }
}

// Each frame is "function:line@step of its call".
static void assert_frames(struct opened *opened, uint64_t step, const char *expected)
{
    AUTO_BUFFER struct buffer text = { 0 };
    const struct stored_site *const *sites = run_schema(opened->run)->sites.items;
    opened_go_to(opened, step);
    vector_each(thread, &run_state(opened->run)->stacks.threads) {
        buffer_format(&text, "[%u]", (*thread)->number);
        vector_each(frame, &(*thread)->frames)
            buffer_format(&text, " %s:%u@%lu", sites[frame->call_site]->function->name,
                          sites[frame->site]->line, frame->called_at);
    }
    ck_assert_str_eq(buffer_string(&text), expected);
}

TEST(a_step_has_the_frames_of_all_living_threads)
{
    for (size_t i = 0; i < COUNT_OF(chunk_sizes); i++) {
        AUTO_OPENED struct opened *opened = two_threads(chunk_sizes[i]);
        assert_frames(opened, 7, "[1] main:3@0[3] late:30@7");
        assert_frames(opened, 5, "[1] main:2@0 f:11@2[2] worker:21@3");
        assert_frames(opened, 0, "[1] main:1@0");
        ck_assert_uint_eq(opened_go_to(opened, 2)->order, 2);
        ck_assert_uint_eq(opened_go_to(opened, 6)->order, 7);
    }
}

TEST(input_and_output_keep_all_their_parts)
{
    const struct io_event io = { IO_READ_FILE, true, "/a b", "x\0y", 3, 1ULL << 40 };
    const struct event *event;
    toy_begin((struct toy_options){ 0 });
    toy_print("before any call");
    toy_call("main", 1, NO_ARGUMENT);
    log_add_io(toy.writer, 1, &io);
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    assert_ok(run_next(opened->run, &event));
    ck_assert_int_eq(event->kind, EVENT_CALL);
    ck_assert_str_eq(event->call.function->file->path, TOY_PATH);
    assert_ok(run_next(opened->run, &event));
    ck_assert(event->kind == EVENT_IO && event->io.kind == io.kind && event->io.failed);
    ck_assert(event->io.omitted == io.omitted && event->io.size == io.size);
    ck_assert_str_eq(event->io.label, io.label);
    ck_assert_mem_eq(event->io.content, io.content, io.size);
}

static bool is_still_in_f(void *context, const struct stacks *stacks)
{
    (void)context;
    return stacks->threads.items[0]->frames.count > 1;
}

TEST(a_leap_ends_at_the_last_chunk_that_starts_as_wanted)
{
    toy_begin((struct toy_options){ 0 });
    toy_call("main", 1, NO_ARGUMENT);
    toy_call("f", 10, NO_ARGUMENT);
    for (uint32_t line = 11; line <= 30; line++) {
        toy_step(line);
        if (line == 26)
            toy_return();
        if (line % 2 == 0)
            log_flush(toy.writer);
    }
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    opened_go_to(opened, 2);
    assert_ok(run_leap(opened->run, is_still_in_f, NULL));
    ck_assert_str_eq(opened_events(opened), "25 26 ) 27 28 29 30");
}

static struct buffer emitted;

static bool keep_event(struct sink *self, const struct event *event)
{
    (void)self;
    buffer_add_string(&emitted, emitted.size ? " " : "");
    event_text(&emitted, event);
    return true;
}

TEST(what_is_emitted_live_is_what_is_read_afterwards)
{
    static const struct sink_ops ops = { .emit = keep_event };
    struct catalog catalog = { 0 };
    struct sink sink = { &ops };
    struct log_head head = { .limits = { 2, 100, 200 } };
    struct live_run *live = live_run_create(&head, &catalog, &sink);
    toy_begin((struct toy_options){
        .log = { head, .listener = { live_run_take, live }, .chunk_size = 300 } });
    random_run((struct random_options){ .seed = 1, .steps = 500, .threads = 1 });
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    assert_same_events(buffer_string(&emitted), opened_events(opened));
    live_run_destroy(live);
    catalog_free(&catalog);
}

static struct buffer progress;

static void note_progress(uint64_t step, uint64_t step_count)
{
    buffer_format(&progress, " %lu/%lu", step, step_count);
}

TEST(progress_is_reported_at_each_chunk_that_is_read)
{
    toy_begin((struct toy_options){ .log.chunk_size = 300 });
    random_run((struct random_options){ .seed = 1, .steps = 500, .threads = 1 });
    AUTO_OPENED struct opened *opened = opened_log(toy_end());
    AUTO_BUFFER struct buffer expected = { 0 };
    ck_assert_uint_gt(run_file(opened->run)->steps.count, 2);
    vector_each(chunk, &run_file(opened->run)->steps)
        buffer_format(&expected, " %lu/%lu", chunk->header.first_step, toy.steps);
    run_report_progress(opened->run, note_progress);
    opened_events(opened);
    ck_assert_str_eq(buffer_string(&progress), buffer_string(&expected));
    buffer_free(&progress);
}
