// An allowance that writers share, and the note with which a limit ends a file.
#include "tests/unit/writer/recording.h"

enum { LIMIT = 5000 };

static void overflow(struct recording *r, uint32_t thread)
{
    AUTO_FREE char *text = alloc_format("%*s", LIMIT, "");
    struct event event = io_event(thread, IO_WRITE, text);
    ck_assert(!sink_emit(r->sink, &event));
    assert_ok(recording_finish(r));
    ck_assert(r->totals.is_full);
}

static void start_with_note(struct recording *r)
{
    recording_start(r, (struct codetracer_options){ .max_size = LIMIT, .cut_note = "cut" });
    EMIT(r, call_event(1, r->main, NULL, 0), step_event(r, 1, 2, NULL, 0));
}

TEST(note_belongs_to_the_last_step)
{
    SCRATCH(folder);
    struct recording r;
    start_with_note(&r);
    overflow(&r, 1);
    assert_outline(&r, "main() :1 :2 !cut");
    assert_contains(
        r.text,
        "{\"Event\":{\"kind\":2,\"metadata\":\"ctrace: max-size\",\"content\":\"cut\"}}\n]");
    recording_free(&r);
}

TEST(note_after_a_return_repeats_the_line_of_the_caller)
{
    SCRATCH(folder);
    struct recording r;
    start_with_note(&r);
    EMIT(&r, call_event(1, r.work, NULL, 0), return_event(1));
    overflow(&r, 1);
    assert_outline(&r, "main() :1 :2 :20 work() ) :2' !cut");
    recording_free(&r);
}

TEST(note_follows_all_threads)
{
    SCRATCH(folder);
    struct recording r;
    start_with_note(&r);
    EMIT(&r, call_event(2, r.work, NULL, 0));
    overflow(&r, 1);
    assert_outline(&r, "main() :1 :2 ] :20#2 <thread 2>() :20#3 work() ] ] !cut");
    recording_free(&r);
}

TEST(note_follows_an_error_that_was_held_back)
{
    SCRATCH(folder);
    struct recording r;
    start_with_note(&r);
    EMIT(&r, call_event(2, r.work, NULL, 0), io_event(2, IO_ERROR, "panic"));
    overflow(&r, 1);
    assert_outline(&r, "main() :1 :2 ] :20#2 <thread 2>() :20#3 work() !panic !cut");
    recording_free(&r);
}

static struct sink *start_other(struct recording *r, struct size_allowance *allowance)
{
    struct sink *sink = codetracer_create(&(struct codetracer_options){ .allowance = allowance });
    struct event call = call_event(1, r->main, NULL, 0);
    ck_assert(sink_emit(sink, &call));
    return sink;
}

static struct codetracer_totals finish_other(struct sink *sink)
{
    assert_ok(sink_finish(sink));
    struct codetracer_totals totals = codetracer_totals(sink);
    sink_destroy(sink);
    return totals;
}

TEST(writers_share_an_allowance_and_stop_together)
{
    SCRATCH(folder);
    struct size_allowance allowance = { .limit = LIMIT };
    struct recording r;
    recording_start(&r, (struct codetracer_options){ .allowance = &allowance, .cut_note = "cut" });
    EMIT(&r, call_event(1, r.main, NULL, 0));
    struct event step = step_event(&r, 1, 2, NULL, 0);
    uint64_t others = finish_other(start_other(&r, &allowance)).bytes;
    struct sink *greedy = start_other(&r, &allowance);
    while (sink_emit(greedy, &step))
        ck_assert(!allowance.is_spent);
    ck_assert(allowance.is_spent);
    others += finish_other(greedy).bytes;

    ck_assert(!sink_emit(r.sink, &step));
    assert_ok(recording_finish(&r));
    assert_outline(&r, "main() :1 !cut");
    ck_assert_uint_eq(allowance.used, others + r.totals.bytes);
    ck_assert_uint_le(allowance.used, LIMIT);
    ck_assert_uint_gt(allowance.used, LIMIT - 200);
    recording_free(&r);
}

TEST(spent_allowance_still_gives_a_first_step)
{
    SCRATCH(folder);
    struct size_allowance allowance = { LIMIT, LIMIT, true };
    struct recording r;
    recording_start(&r, (struct codetracer_options){ .allowance = &allowance, .cut_note = "cut" });
    EMIT(&r, call_event(1, r.main, NULL, 0));
    overflow(&r, 1);
    assert_outline(&r, "main() :1");
    ck_assert_uint_eq(allowance.used, LIMIT + r.totals.bytes);
    recording_free(&r);
}
