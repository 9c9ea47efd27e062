#include "playback/filters.h"

#include "tests/unit/writer/scratch.h"

#define TRACES PROJECT_ROOT "/tests/data/format-1/"

enum { LAST_STEP = 23 }; // of first-values

static void add_line(void *out, const char *message)
{
    buffer_format(out, "%s\n", message);
}

static struct error *resolve(struct filter_settings filters, struct step_filter_options *options)
{
    AUTO_BUFFER struct buffer notes = { 0 };
    struct playback_listener listener = { add_line, add_line, &notes };
    struct playback playback;
    assert_ok(playback_open(&playback, TRACES "first-values", &(struct playback_options){ 0 },
                            &listener));
    struct error *error = filters_resolve(&playback, &filters, "--at", options);
    playback_close(&playback);
    ck_assert_str_eq(buffer_string(&notes), "");
    return error;
}

static void assert_range(const char *steps, uint64_t first, uint64_t last)
{
    struct step_filter_options options = { 0 };
    assert_ok(resolve((struct filter_settings){ .steps = steps }, &options));
    ck_assert(options.has_range);
    ck_assert_uint_eq(options.first.place, first);
    ck_assert_uint_eq(options.last.place, last);
}

TEST(a_range_may_lack_an_end_or_count_from_the_last_step)
{
    assert_range("2:4", 2, 4);
    assert_range("5", 5, 5);
    assert_range(":1", 0, 1);
    assert_range("7:", 7, INT64_MAX);
    assert_range("-2:", LAST_STEP - 1, LAST_STEP);
    assert_range("3:-2", 3, LAST_STEP - 1);
    assert_range("-99:0", 0, 0);
}

TEST(a_bad_range_or_line_is_named)
{
    struct step_filter_options options = { 0 };
    word_list lines = { (const char *[]){ "values.c:0" }, .count = 1 };
    assert_error(resolve((struct filter_settings){ .steps = "1-5" }, &options), "not '1-5'");
    assert_error(resolve((struct filter_settings){ .steps = "5:1" }, &options), "before it starts");
    assert_error(resolve((struct filter_settings){ .steps = ":-99" }, &options),
                 "before the trace");
    assert_error(resolve((struct filter_settings){ .lines = lines }, &options), "--at needs");
}

TEST(a_partial_trace_gets_one_note_unless_the_playback_is_quiet)
{
    AUTO_BUFFER struct buffer notes = { 0 };
    struct playback_listener listener = { add_line, add_line, &notes };
    struct playback playback;
    for (int is_quiet = 0; is_quiet < 2; is_quiet++) {
        struct playback_options options = { .is_quiet = is_quiet, .has_counts = true };
        assert_ok(playback_open(&playback, TRACES "first-last", &options, &listener));
        playback_close(&playback);
    }
    ck_assert_str_eq(buffer_string(&notes), TRACES
                     "first-last is a partial trace: --last may have dropped the steps before it; "
                     "the run died of SIGSEGV; the counts are partial too\n");
}
