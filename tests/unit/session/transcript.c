#include "tests/unit/session/transcript.h"

#include "model/value_text.h"
#include "query/why/chain.h"
#include "session/crash/crash_report.h"
#include "session/crash/thread_report.h"

#define UNUSED __attribute__((unused))

static void warning(void *out, const char *message)
{
    buffer_format(out, "warning: %s\n", message);
}

static void failure(void *out, const char *message)
{
    buffer_format(out, "failure: %s\n", message);
}

static void folder_changed(void *out, const char *folder)
{
    buffer_format(out, "folder: %s\n", folder);
}

static void limit_reached(void *out, enum session_limit limit, pid_t child)
{
    buffer_format(out, "limit: %s%s\n", limit == LIMIT_FUEL ? "fuel" : "budget",
                  child ? " in a child" : "");
}

static void memory_error(void *out, const struct memory_error *error, pid_t child UNUSED)
{
    buffer_format(out, "memory error at line %u\n", error->place->line);
}

static void crash(void *out, const struct crash_report *report)
{
    const struct buffer *cause = &report->explanation->text;
    buffer_format(out, "crash%s at line %u: %.*s\n", report->child ? " of a child" : "",
                  report->place ? report->place->line : 0, (int)cause->size,
                  cause->size ? cause->bytes : "");
    for (size_t i = 0; i < report->values.count; i++) {
        const struct variable *variable = &report->values.variables[i];
        buffer_format(out, "in %s, %s = ", report->values.function, variable->name->text);
        value_text(out, variable->value, 0);
        buffer_add_byte(out, '\n');
    }
}

static void value_origin(void *out, const struct chain *chain)
{
    vector_each(link, &chain->links)
        buffer_format(out, "origin: %s at line %u\n", link->object.name, link->place.line);
}

static void threads(void *out, const struct thread_report *report)
{
    buffer_format(out, "threads: %zu\n", report->threads.count);
}

static void attached_thread(void *out, size_t number, const struct stack_trace *stack UNUSED)
{
    buffer_format(out, "attached thread %zu\n", number);
}

static bool wants_progress(void *out UNUSED)
{
    return false;
}

static void progress(void *out, uint64_t steps UNUSED, uint64_t bytes UNUSED)
{
    buffer_add_string(out, "progress\n");
}

static void before_transfer(void *out UNUSED, int fd UNUSED)
{
}

static void output(void *out, int fd, const char *bytes UNUSED, size_t size)
{
    buffer_format(out, "output of %zu bytes to %d\n", size, fd);
}

static struct sink *create_printer(void *out UNUSED, struct source_versions *sources UNUSED)
{
    return NULL;
}

struct session_listener transcript_listener(struct buffer *out)
{
    return (struct session_listener){
        .context = out,
        .warning = warning,
        .failure = failure,
        .folder_changed = folder_changed,
        .limit_reached = limit_reached,
        .memory_error = memory_error,
        .crash = crash,
        .value_origin = value_origin,
        .threads = threads,
        .attached_thread = attached_thread,
        .wants_progress = wants_progress,
        .progress = progress,
        .before_transfer = before_transfer,
        .output = output,
        .create_printer = create_printer,
    };
}
