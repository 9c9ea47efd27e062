// The events that the sink gets are written as text: "f(" is a call, ")" a return, "!" a frame that
// was abandoned, a number a step, "+" a repeated one, and "@2" a change of thread.
#include "tracer/record/recorder.h"

#include "base/alloc.h"
#include "tests/unit/record/live_feed.h"
#include "tests/unit/unit.h"

enum function_name { MAIN, F, G, ENTRY, FUNCTIONS };
enum { LINES = 10, TOP = 900, MIDDLE = 800, LOW = 700, ELSEWHERE = 5000 };

static const struct function_body body = { .path = "/a.c", .line = 1 };
static const struct debug_function names[] = {
    { .name = "main" }, { .name = "f" }, { .name = "g" }, { .name = "entry" }
};
static struct binary binary;
static struct module_plan module = { .binary = &binary };
static struct function_plan functions[FUNCTIONS];
static struct site entries[FUNCTIONS], returns[FUNCTIONS], statements[FUNCTIONS][LINES];

static struct plan plan;
static struct catalog catalog;
static struct live_feed live;
static struct recorder *recorder;
static struct feed_totals totals; // once the trace has ended
static struct buffer emitted;
static uint32_t thread = 1, emitted_thread = 1;

static bool describe_event(struct sink *self, const struct event *event)
{
    (void)self;
    if (event->thread != emitted_thread)
        buffer_format(&emitted, " @%u", emitted_thread = event->thread);
    if (event->kind == EVENT_CALL)
        buffer_format(&emitted, " %s(", event->call.function->name);
    else if (event->kind == EVENT_RETURN)
        buffer_add_string(&emitted, event->result.abandoned ? " !" : " )");
    else if (event->kind == EVENT_STEP)
        buffer_format(&emitted, " %s%u", event->step.repeated ? "+" : "", event->step.line);
    else if (event->kind == EVENT_IO)
        buffer_format(&emitted, " '%.*s'", (int)event->io.size, event->io.content);
    else
        buffer_add_string(&emitted, " end");
    return true;
}

static void start(struct recorder_options options, struct feed_options limits)
{
    static const struct sink_ops ops = { .emit = describe_event };
    static struct sink sink = { &ops };
    for (uint32_t i = 0; i < FUNCTIONS; i++) {
        functions[i] = (struct function_plan){
            .module = &module, .debug = &names[i], .is_entry = i == ENTRY, .index = i, .body = &body
        };
        struct site site = { .function = &functions[i], .path = body.path };
        entries[i] = returns[i] = site;
        entries[i].flags = SITE_ENTERS | SITE_ARGUMENTS;
        returns[i].flags = SITE_RETURNS;
        for (site.flags = SITE_STATEMENT; site.line < LINES; site.line++)
            statements[i][site.line] = site;
    }
    plan.shapes.limits = (struct value_limits){ 2, 100, 200 };
    live_feed_open(&live, &(struct log_sites){ .plan = &plan }, limits, &catalog, &sink);
    recorder = recorder_create(&options, live.feed);
}

static struct snapshot snapshot_at(const struct site *site, uint64_t cfa)
{
    return (struct snapshot){ site, cfa, (const uint8_t *)"", .size = 0 };
}

static void reach(const struct site *site, uint64_t cfa)
{
    struct snapshot snapshot = snapshot_at(site, cfa);
    recorder_snapshot(recorder, thread, &snapshot);
}

static void step(enum function_name function, uint64_t cfa, uint32_t line)
{
    reach(&statements[function][line], cfa);
}

static void enter(enum function_name function, uint64_t cfa, uint32_t first_line)
{
    reach(&entries[function], cfa);
    step(function, cfa, first_line);
}

static void leave(enum function_name function, uint64_t cfa)
{
    reach(&returns[function], cfa);
}

static void print(const char *stream, const char *text)
{
    recorder_io(recorder, thread,
                &(struct io_event){ IO_WRITE, false, stream, text, strlen(text), 0 });
}

static void assert_events(const char *expected)
{
    recorder_finish(recorder);
    assert_ok(feed_finish(live.feed));
    totals = feed_totals(live.feed);
    ck_assert_str_eq(buffer_string(&emitted) + (emitted.size > 0), expected);
    recorder_destroy(recorder);
    live_feed_close(&live);
    catalog_free(&catalog);
    buffer_free(&emitted);
}

static void start_in_main(struct recorder_options options, struct feed_options limits)
{
    start(options, limits);
    enter(MAIN, TOP, 1);
}

static const struct recorder_options everything;
static const struct feed_options unlimited;

TEST(coming_back_into_a_line_is_a_step_only_to_carry_output)
{
    start_in_main(everything, unlimited);
    enter(F, MIDDLE, 5);
    leave(F, MIDDLE);
    print("stdout", "a");
    print("stdout", "b");
    step(MAIN, TOP, 2);
    leave(MAIN, TOP);
    print("stdout", "at exit");
    assert_events("main( 1 f( 5 ) +1 'a' 'b' 2 ) 'at exit'");
}

TEST(a_longjmp_abandons_the_frames_that_it_skips_even_of_one_function)
{
    start(everything, unlimited);
    enter(F, TOP, 1);
    enter(F, MIDDLE, 1);
    enter(F, LOW, 1);
    step(F, TOP, 2);
    assert_events("f( 1 f( 1 f( 1 ! ! 2");
}

TEST(a_tail_call_takes_the_place_of_its_caller)
{
    start_in_main(everything, unlimited);
    enter(F, MIDDLE, 5);
    enter(G, MIDDLE, 7);
    leave(G, MIDDLE);
    assert_events("main( 1 f( 5 ! g( 7 )");
}

TEST(a_handler_on_a_higher_stack_leaves_the_interrupted_frames_open)
{
    start_in_main(everything, unlimited);
    recorder_signal_begins(recorder, thread, ELSEWHERE);
    enter(F, ELSEWHERE, 5);
    leave(F, ELSEWHERE);
    recorder_signal_ends(recorder, thread, ELSEWHERE);
    step(MAIN, TOP, 2);
    recorder_signal_begins(recorder, thread, ELSEWHERE);
    enter(F, ELSEWHERE, 5);
    step(MAIN, TOP, 3); // by siglongjmp
    assert_events("main( 1 f( 5 ) 2 f( 5 ! 3");
}

TEST(a_coroutine_that_resumes_is_called_again_with_its_callers)
{
    start_in_main(everything, unlimited);
    enter(F, MIDDLE, 5);
    enter(G, LOW, 7);
    step(MAIN, TOP, 2);
    step(G, LOW, 8);
    leave(G, LOW);
    step(F, MIDDLE, 6);
    assert_events("main( 1 f( 5 g( 7 ! ! 2 f( +5 g( 8 ) 6");
}

TEST(only_the_chosen_outermost_calls_of_an_entry_are_emitted)
{
    static const enum interest inside[] = { INTEREST_ENTRY_CALL, INTEREST_ALL, INTEREST_NONE };
    start_in_main((struct recorder_options){ .needs_entry = true, .nth_from = 2, .nth_to = 2 },
                  unlimited);
    for (uint32_t call = 0; call < COUNT_OF(inside); call++) {
        ck_assert_int_eq(recorder_interest(recorder), call < 2 ? INTEREST_ENTRIES : INTEREST_NONE);
        enter(ENTRY, MIDDLE, call + 1);
        enter(ENTRY, LOW, 7);
        ck_assert_int_eq(recorder_interest(recorder), inside[call]);
        print("stdout", "in");
        leave(ENTRY, LOW);
        leave(ENTRY, MIDDLE);
        print("stdout", "out");
    }
    assert_events("entry( 2 entry( 7 'in' ) )");
}

TEST(fuel_counts_calls_and_runs_out_only_when_a_step_is_lost)
{
    start_in_main(everything, (struct feed_options){ .log.fuel = 3 });
    step(MAIN, TOP, 2);
    print("stdout", "kept");
    ck_assert_int_eq(feed_totals(live.feed).state, LOG_OPEN);
    step(MAIN, TOP, 3);
    print("stdout", "lost");
    ck_assert_int_eq(feed_totals(live.feed).state, LOG_OUT_OF_FUEL);
    ck_assert_int_eq(recorder_interest(recorder), INTEREST_NONE);
    assert_events("main( 1 2 'kept'");
}

static struct error *drop(struct chunk_store *self, const void *bytes, size_t size)
{
    (void)self, (void)bytes, (void)size;
    return NULL;
}

TEST(a_log_that_is_full_takes_no_more)
{
    struct log_budget budget = { 0 }; // the first event always fits
    struct chunk_store store = { .append = drop };
    start_in_main(everything,
                  (struct feed_options){ .log = { .store = &store, .budget = &budget } });
    step(MAIN, TOP, 2);
    ck_assert_int_eq(recorder_interest(recorder), INTEREST_NONE);
    assert_events("main(");
}

TEST(the_flight_recorder_keeps_the_last_steps_under_their_callers)
{
    enum { CALLS = 10000 }; // enough to fill many chunks
    start_in_main(everything,
                  (struct feed_options){ .last = 2, .log = { .fuel = 1, .chunk_size = 1000 } });
    enter(F, MIDDLE, 5);
    for (int i = 0; i < CALLS; i++) {
        enter(G, LOW, 7);
        print("stdout", "old");
        leave(G, LOW);
    }
    step(F, MIDDLE, 6);
    print("stdout", "new");
    leave(F, MIDDLE);
    step(MAIN, TOP, 2);
    ck_assert_uint_eq(emitted.size, 0);
    assert_events("main( +1 f( +5 6 'new' ) 2");
    ck_assert_uint_eq(totals.dropped, 4 + 2 * CALLS);
}

TEST(a_split_character_is_emitted_once_it_is_whole_or_the_trace_ends)
{
    start_in_main(everything, unlimited);
    print("stdout", "a\xe2");
    print("stderr", "e");
    print("stdout", "\x82");
    step(MAIN, TOP, 2);
    print("stdout", "\xac\xc3");
    assert_events("main( 1 'a' 'e' 2 '€' '\xc3'");
}

TEST(threads_have_stacks_of_their_own_and_are_never_numbered_alike)
{
    start_in_main(everything, unlimited);
    thread = 40;
    enter(F, ELSEWHERE, 5);
    recorder_thread_ends(recorder, thread);
    enter(G, ELSEWHERE, 7);
    thread = 1;
    step(MAIN, TOP, 2);
    assert_events("main( 1 @2 f( 5 end @3 g( 7 @1 2");
}

TEST(inherited_frames_are_emitted_at_the_first_site)
{
    start(everything, unlimited);
    struct snapshot frames[] = { snapshot_at(&statements[MAIN][1], TOP),
                                 snapshot_at(&statements[F][5], MIDDLE) };
    recorder_stack(recorder, thread, frames, COUNT_OF(frames), false);
    ck_assert_uint_eq(emitted.size, 0);
    step(F, MIDDLE, 6);
    assert_events("main( +1 f( +5 6");
}

TEST(a_crash_after_a_return_repeats_the_line_and_ends_the_trace)
{
    start_in_main(everything, unlimited);
    enter(F, MIDDLE, 5);
    leave(F, MIDDLE);
    struct snapshot place = snapshot_at(&statements[MAIN][1], TOP);
    recorder_crash(recorder, thread, &place, "SIGSEGV");
    step(MAIN, TOP, 2);
    assert_events("main( 1 f( 5 ) +1 'SIGSEGV'");
}
