// A CodeTracer sink on the folder `trace`, a few things for events to name, and a strict reader.
#pragma once
#include "base/buffer.h"
#include "tests/unit/writer/scratch.h"
#include "writer/codetracer/sink.h"

struct recording {
    struct catalog catalog;
    const struct source_file *file;     // main.c in the working directory
    const struct function *main, *work; // on its lines 1 and 20
    const struct type *int_type;
    struct sink *sink;
    struct buffer warnings; // one a line

    // After recording_finish():
    struct codetracer_totals totals;
    char *text;
    cJSON *events;
    size_t open_calls; // without <toplevel>
    // The events in short, as "main(n@16) :1 :2 n )": a Call with its arguments, a Step's line,
    // a Value with its `at`, a Return. `#` is a Step's order, `'` marks a repeat, `]` is the Return
    // of an open call, and `!` stands in front of an Event's content.
    struct buffer outline;
};

// Needs a SCRATCH, and replaces any earlier recording's trace. `options.folder` is filled in.
void recording_start(struct recording *recording, struct codetracer_options options);

// Asserts that the sink takes them all.
#define EMIT(recording, ...)                                                                       \
    recording_emit(recording, (const struct event[]){ __VA_ARGS__ },                               \
                   COUNT_OF(((const struct event[]){ __VA_ARGS__ })))
void recording_emit(struct recording *recording, const struct event *events, size_t count);

// Asserts that CodeTracer could open the result and that the totals are true, even after an error.
MUST_USE struct error *recording_finish(struct recording *recording);

void recording_free(struct recording *recording);

struct type *add_type(struct recording *recording, enum type_kind kind, const char *name,
                      uint64_t size);
struct variable int_variable(struct recording *recording, const char *name, uint64_t address);

struct event call_event(uint32_t thread, const struct function *function,
                        const struct variable *arguments, size_t count);
struct event step_event(const struct recording *recording, uint32_t thread, uint32_t line,
                        const struct variable *variables, size_t count);
struct event return_event(uint32_t thread);
struct event io_event(uint32_t thread, enum io_kind kind, const char *content);
struct event end_event(uint32_t thread);

#define assert_outline(recording, expected)                                                        \
    ck_assert_str_eq(buffer_string(&(recording)->outline), expected)
#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part), "no %s in %.2000s", part, text)

// Turns each ' into ", in place, so that expected JSON needs no backslashes.
static inline char *with_quotes(char *text)
{
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    return text;
}

static inline const cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

// reader.c: the checks behind recording_finish().
void read_trace(struct recording *recording);
