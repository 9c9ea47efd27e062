#include "tests/unit/run/opened.h"

#include "model/value_text.h"

static struct opened *open_any(struct buffer log, struct log_input input, struct limit_choice shown,
                               struct error **error)
{
    struct opened *opened = NEW(struct opened);
    opened->log = log;
    input.name = "the.log";
    input.bytes = buffer_string(&opened->log);
    input.size = log.size;
    *error = run_open(&input, &(struct run_options){ &opened->catalog, .shown = shown },
                      &opened->run, NULL);
    return opened;
}

struct opened *opened_try(struct buffer log, struct log_input how, struct error **error)
{
    return open_any(log, how, (struct limit_choice){ 0 }, error);
}

struct opened *opened_as(struct buffer log, struct limit_choice shown)
{
    struct error *error;
    struct opened *opened = open_any(log, (struct log_input){ 0 }, shown, &error);
    assert_ok(error);
    return opened;
}

struct opened *opened_log(struct buffer log)
{
    return opened_as(log, (struct limit_choice){ 0 });
}

void opened_close(struct opened **opened)
{
    run_close((*opened)->run);
    catalog_free(&(*opened)->catalog);
    buffer_free(&(*opened)->log);
    buffer_free(&(*opened)->text);
    free(*opened);
}

static void add_variables(struct buffer *out, const struct variable *variables, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        buffer_format(out, "%s%s=", i ? ", " : "", variables[i].name->text);
        value_text(out, variables[i].value, 0);
    }
}

void event_text(struct buffer *out, const struct event *event)
{
    if (event->kind == EVENT_CALL) {
        buffer_format(out, "%s(", event->call.function->name);
        add_variables(out, event->call.arguments, event->call.argument_count);
        buffer_add_byte(out, ')');
    } else if (event->kind == EVENT_STEP) {
        buffer_format(out, "%s%u", event->step.repeated ? "+" : "", event->step.line);
        buffer_add_string(out, event->step.variable_count ? "{" : "");
        add_variables(out, event->step.variables, event->step.variable_count);
        buffer_add_string(out, event->step.variable_count ? "}" : "");
    } else if (event->kind == EVENT_IO) {
        buffer_format(out, "'%.*s'", (int)event->io.size, event->io.content);
    } else {
        buffer_add_string(out, event->kind == EVENT_RETURN ? ")" : "end");
    }
}

struct error *add_events(struct run *run, struct buffer *out)
{
    const struct event *event;
    struct error *error;
    for (uint32_t thread = 1; !(error = run_next(run, &event)) && event; thread = event->thread) {
        if (event->thread != thread)
            buffer_format(out, " @%u", event->thread);
        buffer_add_byte(out, ' ');
        event_text(out, run_event_with_values(run));
    }
    return error;
}

const char *opened_events(struct opened *opened)
{
    opened->text.size = 0;
    assert_ok(add_events(opened->run, &opened->text));
    return buffer_string(&opened->text) + (opened->text.size > 0);
}

const struct event *opened_go_to(struct opened *opened, uint64_t step)
{
    const struct event *event;
    assert_ok(run_seek(opened->run, step));
    assert_ok(run_next(opened->run, &event));
    ck_assert(event && event->number == step && event->kind <= EVENT_CALL);
    return run_event_with_values(opened->run);
}

const char *opened_step(struct opened *opened, uint64_t step)
{
    opened->text.size = 0;
    event_text(&opened->text, opened_go_to(opened, step));
    return buffer_string(&opened->text);
}

struct buffer copy_of(const struct buffer *log, size_t size)
{
    struct buffer copy = { 0 };
    buffer_add(&copy, log->bytes, size);
    return copy;
}

void assert_same_events(const char *found, const char *expected)
{
    size_t at = 0;
    while (found[at] && found[at] == expected[at])
        at++;
    size_t from = at - MIN(at, 100);
    ck_assert_msg(found[at] == expected[at], "at %zu it is\n%.200s\nand not\n%.200s", at,
                  found + from, expected + from);
}
