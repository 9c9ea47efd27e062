#include "query/step_filter.h"

#include "base/buffer.h"
#include "tests/unit/unit.h"

#include <ctype.h>
#include <stdlib.h>

// Runs are written as words: `f(` is a call, `)` a return, a number a step on that line, and `!`
// output. What comes out also has `f'(` for a call that is emitted late, and `~3` for a gap.
static const char sample[] = "main( 2 work( 11 leaf( 21 ! ) 12 ) 3 ! leaf( 21 ) 4 )";

static struct catalog catalog;
static struct buffer emitted;

static bool write_word(struct sink *self, const struct event *event)
{
    (void)self;
    buffer_add_string(&emitted, emitted.size ? " " : "");
    if (event->kind == EVENT_CALL) {
        ck_assert_int_eq(event->call.arguments->value->integer, event->number);
        buffer_format(&emitted, "%s%s(", event->call.function->name,
                      event->call.repeated ? "'" : "");
    } else if (event->kind == EVENT_STEP) {
        buffer_format(&emitted, "%u", event->step.line);
    } else if (event->kind == EVENT_GAP) {
        buffer_format(&emitted, "~%lu", event->steps_left_out);
    } else {
        buffer_add_byte(&emitted, event->kind == EVENT_RETURN ? ')' : '!');
    }
    return true;
}

static struct error *finish(struct sink *self)
{
    (void)self;
    return NULL;
}

static void emit_word(struct sink *sink, char *word, uint64_t *steps)
{
    const struct source_file *file = catalog_file(&catalog, "/src/app/main.c");
    struct value number = { VALUE_INT, .integer = (int64_t)*steps };
    struct variable argument = { .name = catalog_name(&catalog, "number"), .value = &number };
    struct event event = { *word == ')' ? EVENT_RETURN : EVENT_IO, .thread = 1 };
    if (isdigit(*word)) {
        event.kind = EVENT_STEP;
        event.step = (struct step_event){ file, .line = (uint32_t)strtoul(word, NULL, 10) };
    } else if (isalpha(*word)) {
        word[strlen(word) - 1] = '\0';
        event.kind = EVENT_CALL;
        event.call =
            (struct call_event){ catalog_function(&catalog, word, file, 100), &argument, 1, false };
    }
    *steps += isalnum(*word) != 0;
    event.number = event.order = *steps - 1;
    ck_assert(sink_emit(sink, &event));
}

static const char *filtered(struct step_filter_options options)
{
    static const struct sink_ops ops = { write_word, .finish = finish };
    struct sink next = { &ops }, *filter = step_filter_create(&options, &next);
    char words[sizeof(sample)], *rest = memcpy(words, sample, sizeof(sample));
    uint64_t steps = 0;
    emitted.size = 0;
    while (rest)
        emit_word(filter, strsep(&rest, " "), &steps);
    struct error *error = sink_finish(filter);
    if (error)
        buffer_format(&emitted, "error: %s", error->message);
    error_free(error);
    sink_destroy(filter);
    return buffer_string(&emitted);
}

#define FILTERED(...) filtered((struct step_filter_options){ __VA_ARGS__ })
#define ENTRY(name) .entries = (const char *[]){ name }, .entry_count = 1
#define LINE(file, line) .lines = &(struct line_choice){ file, line }, .line_count = 1
#define RANGE(from, to) .has_range = true, .first.place = (from), .last.place = (to)

TEST(without_filters_every_event_passes)
{
    ck_assert_str_eq(FILTERED(.fuel = 0), sample);
}

TEST(an_entry_keeps_its_calls_under_their_callers)
{
    ck_assert_str_eq(FILTERED(ENTRY("leaf")),
                     "~4 main'( work'( leaf( 21 ! ) ~1 ) ~1 leaf( 21 ) ~1 )");
}

TEST(a_line_is_named_by_whole_components_of_its_path)
{
    ck_assert_str_eq(FILTERED(LINE("app/main.c", 3)), "~7 main'( 3 ! ~3 )");
    ck_assert_str_eq(FILTERED(LINE("ain.c", 3)),
                     "error: the trace has no step in ain.c; did you mean main.c?");
}

TEST(a_range_includes_both_ends_and_stays_balanced)
{
    ck_assert_str_eq(FILTERED(RANGE(3, 4)), "~3 main'( work'( 11 leaf( ~1 ) ~1 ) ~4 )");
}

TEST(fuel_counts_the_steps_that_the_other_filters_keep)
{
    ck_assert_str_eq(FILTERED(ENTRY("work"), .fuel = 2), "~2 main'( work( 11 ~3 ) ~4 )");
}

TEST(a_filter_that_matches_nothing_says_what_would)
{
    ck_assert_str_eq(FILTERED(ENTRY("wrok")),
                     "error: the trace has no call of wrok; did you mean work?");
    ck_assert_str_eq(
        FILTERED(LINE("main.c", 14)),
        "error: the trace has no step on main.c:14; the nearest line that has one is 12");
    ck_assert_str_eq(FILTERED(RANGE(11, 20)), "error: the trace has no step 11; its last is 10");
    ck_assert_str_eq(FILTERED(ENTRY("leaf"), LINE("main.c", 2)),
                     "error: no step passes all of the filters");
}
