#include "query/run_events.h"

#include "tests/unit/log/random_run.h"
#include "tests/unit/run/opened.h"

enum { STEPS = 10000 }; // enough for a leap to be tried

struct listener {
    struct sink sink;
    struct buffer text;
};

static bool write_down(struct sink *self, const struct event *event)
{
    struct buffer *text = &((struct listener *)self)->text;
    if (event->kind == EVENT_GAP) {
        buffer_format(text, "~%lu ", event->steps_left_out);
        return true;
    }
    bool is_late = event->kind == EVENT_CALL && event->call.repeated;
    buffer_format(text, "@%u#%lu%s:", event->thread, event->number, is_late ? "'" : "");
    event_text(text, event);
    buffer_add_byte(text, ' ');
    return true;
}

static struct error *finish(struct sink *self)
{
    (void)self;
    return NULL;
}

// Unless the options have the run, the filter is given every event with its values.
static struct buffer filtered(struct run *run, struct step_filter_options options)
{
    static const struct sink_ops ops = { write_down, .finish = finish };
    struct listener listener = { .sink.ops = &ops };
    struct sink *filter = step_filter_create(&options, &listener.sink);
    const struct event *event;
    struct error *error = run_seek(run, 0);
    if (options.run)
        error = error_first(error, run_emit_events(filter, &options, true, &listener.sink));
    while (!options.run && !error && !(error = run_next(run, &event)) && event &&
           sink_emit(filter, run_event_with_values(run)))
        continue;
    assert_ok(error_first(error, sink_finish(filter)));
    sink_destroy(filter);
    return listener.text;
}

TEST(seeking_and_leaping_let_through_what_reading_every_step_does)
{
    static const char *const entries[] = { "g" };
    static const struct step_filter_options choices[] = {
        { .has_range = true, .first.place = 700, .last.place = 760 },
        { .has_range = true, .first.place = STEPS - 50, .last.place = UINT64_MAX },
        { entries, 1, .has_range = true, .first.place = 2000, .last.place = 2500 },
        { .fuel = 40 },
    };
    for (uint32_t threads = 1; threads <= 3; threads += 2) {
        toy_begin((struct toy_options){ .log.chunk_size = 1000 });
        random_run((struct random_options){ threads, STEPS, .threads = threads });
        AUTO_OPENED struct opened *opened = opened_log(toy_end());
        for (size_t i = 0; i < COUNT_OF(choices); i++) {
            struct step_filter_options with_run = choices[i];
            with_run.run = opened->run;
            AUTO_BUFFER struct buffer expected = filtered(opened->run, choices[i]),
                                      found = filtered(opened->run, with_run);
            ck_assert_uint_gt(expected.size, 500);
            assert_same_events(buffer_string(&found), buffer_string(&expected));
        }
    }
}
