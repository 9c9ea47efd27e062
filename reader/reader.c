#include "reader/reader.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "reader/events/true_order.h"
#include "reader/folder/copies.h"
#include "reader/folder/stored_log.h"

#include <errno.h>

struct trace_reader {
    struct stored_folder folder;
    struct source_copies copies;
    struct reader_options options;
    // A trace with a log uses the first two of these, and any other the last two.
    struct stored_log log;
    uint32_t thread; // that is being read, if they come one after another
    struct event_builder builder;
    struct true_order merger;
};

static void warn(const struct trace_reader *reader, const char *message)
{
    if (reader->options.warn && message)
        reader->options.warn(reader->options.warn_context, message);
}

static void note_health(struct trace_reader *reader)
{
    const struct log_file *file = run_file(reader->log.run);
    struct run_facts *facts = &reader->folder.facts;
    facts->version = MAX(facts->version, LOG_VERSION);
    facts->ending = facts->ending ? facts->ending : "unknown";
    facts->steps = file->step_count;
    facts->dropped_steps = file->head.dropped;
    facts->depth = file->head.limits.depth;
    facts->elements = file->head.limits.elements;
    facts->text = file->head.limits.text;
    if (file->health == LOG_IS_WHOLE)
        return;
    if (file->health == LOG_IS_CUT_OFF)
        facts->limit = "cut-off";
    AUTO_FREE char *warning = alloc_format(
        "%s %s; `ctrace check --repair` mends that", file->input.name,
        file->health == LOG_IS_CUT_OFF ? "is cut off, and is read up to its last whole chunk"
                                       : "has a damaged index, and is read without");
    warn(reader, warning);
}

// Leaves the run NULL if the log ends before its first step, and trace.json has got further.
static struct error *open_log(struct trace_reader *reader)
{
    const struct reader_options *options = &reader->options;
    struct error *error = stored_log_open(
        &reader->log, reader->folder.log_path,
        &(struct run_options){ options->catalog, options->shown, options->without_values }, 0);
    if (!error) {
        note_health(reader);
        reader->options.in_true_order |= options->log_in_true_order;
    }
    if (!error || error->errnum != ENODATA || !reader->folder.events_path)
        return error;
    error_free(error);
    reader->folder.facts.limit = "cut-off";
    return NULL;
}

static struct error *open_json(struct trace_reader *reader)
{
    const struct limit_choice *shown = &reader->options.shown;
    struct run_facts *facts = &reader->folder.facts;
    if (shown->has_depth || shown->has_elements || shown->has_text)
        return error_new(
            "%s has no " LOG_FILE
            ", so --depth, --elements and --text cannot change what it shows; record it again",
            reader->folder.path);
    if (facts->json_steps) {
        facts->limit = "max-size";
        facts->steps = facts->json_steps;
    }
    const struct reader_options *options = &reader->options;
    return event_builder_open(
        &reader->builder, reader->folder.events_path,
        &(struct event_builder_options){ options->catalog, facts->workdir, options->without_values,
                                         options->warn, options->warn_context });
}

struct error *reader_open(const char *path, const struct reader_options *options,
                          struct trace_reader **ret)
{
    struct trace_reader *reader = NEW(struct trace_reader);
    reader->copies.folder = &reader->folder;
    reader->options = *options;
    reader->log.fd = -1;
    struct error *error = folder_open(&reader->folder, path);
    if (!error)
        warn(reader, reader->folder.facts_warning);
    if (!error && reader->folder.log_path)
        error = open_log(reader);
    if (!error && !reader->log.run)
        error = open_json(reader);
    if (error)
        reader_close(reader);
    *ret = error ? NULL : reader;
    return error;
}

void reader_close(struct trace_reader *reader)
{
    if (!reader)
        return;
    stored_log_close(&reader->log);
    true_order_free(&reader->merger);
    event_builder_free(&reader->builder);
    copies_free(&reader->copies);
    folder_close(&reader->folder);
    free(reader);
}

// Each thread takes a pass over the steps from its start to its end.
static struct error *next_by_thread(struct trace_reader *reader, const struct event **event)
{
    struct run *run = reader->log.run;
    const struct event *latest = &run_state(run)->event;
    bool has_ended =
        !reader->thread || (latest->kind == EVENT_THREAD_END && latest->thread == reader->thread);
    for (struct error *error;; has_ended = !*event) {
        *event = NULL;
        if (has_ended && reader->thread >= run_thread_count(run))
            return NULL;
        if (has_ended &&
            (error = run_seek(run, run_schema(run)->thread_starts.items[reader->thread++])))
            return error;
        if ((error = run_next(run, event)) || (*event && (*event)->thread == reader->thread))
            return error;
    }
}

// The event has no values yet.
static struct error *next_in_log(struct trace_reader *reader, const struct event **event)
{
    return reader->options.in_true_order ? run_next(reader->log.run, event)
                                         : next_by_thread(reader, event);
}

struct error *reader_next(struct trace_reader *reader, const struct event **event)
{
    if (!reader->log.run)
        return reader->options.in_true_order
                   ? true_order_next(&reader->merger, &reader->builder, event)
                   : event_builder_next(&reader->builder, event);
    struct error *error = next_in_log(reader, event);
    if (!error && *event && !reader->options.without_values)
        *event = run_event_with_values(reader->log.run);
    return error;
}

struct error *reader_emit_all(struct trace_reader *reader, struct sink *sink)
{
    struct run *run = reader->log.run;
    for (;;) {
        const struct event *event;
        struct error *error = run ? next_in_log(reader, &event) : reader_next(reader, &event);
        if (error || !event)
            return error;
        if (run && !reader->options.without_values && sink_needs_values(sink, event))
            event = run_event_with_values(run);
        if (!sink_emit(sink, event))
            return NULL;
    }
}

struct run *reader_run(const struct trace_reader *reader)
{
    return reader->log.run;
}

const char *reader_folder(const struct trace_reader *reader)
{
    return reader->folder.path;
}

const struct run_facts *reader_facts(const struct trace_reader *reader)
{
    return &reader->folder.facts;
}

struct source_text reader_sources(struct trace_reader *reader)
{
    return (struct source_text){ copies_line, &reader->copies };
}

bool reader_source_bytes(struct trace_reader *reader, const char *path, struct buffer *out)
{
    return copies_read(&reader->copies, path, out);
}
