#include "session/process/streaming.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "reader/reader.h"
#include "writer/codetracer/sink.h"
#include "writer/convert/container.h"
#include "writer/files/trace_folder.h"

static bool emit(struct sink *self, const struct event *event)
{
    struct streaming *streaming = (struct streaming *)self;
    if (streaming->json && !streaming->json_is_over)
        streaming->json_is_over = !sink_emit(streaming->json, event);
    if (streaming->printer)
        sink_emit(streaming->printer, event);
    return streaming->printer || (streaming->json && !streaming->json_is_over);
}

static void receive_log(void *context, struct cursor schema, struct cursor operations)
{
    struct streaming *streaming = context;
    if (streaming->live)
        live_run_take(streaming->live, schema, operations);
}

struct log_listener streaming_init(struct streaming *streaming, struct recording *recording)
{
    static const struct sink_ops ops = { .emit = emit };
    *streaming = (struct streaming){ .sink.ops = &ops, .recording = recording };
    return (struct log_listener){ receive_log, streaming };
}

static void open_json(struct streaming *streaming)
{
    struct recording *recording = streaming->recording;
    streaming->json_is_over = false;
    streaming->json = codetracer_create(&(struct codetracer_options){
        .folder = streaming->folder,
        .main_source = streaming->main_source,
        .float_style = recording->settings->float_style,
        .allowance = &recording->budget.json,
        .cut_note = CUT_NOTE,
        .warn = notices_warn_of_source,
        .warn_context = &recording->notices,
    });
}

void streaming_begin(struct streaming *streaming, const char *folder, const char *main_source,
                     bool prints)
{
    struct recording *recording = streaming->recording;
    streaming->folder = folder;
    streaming->main_source = main_source ? alloc_string(main_source) : NULL;
    streaming->is_withdrawn =
        recording->folder.is_read_by_program && !recording->settings->compress;
    if (!recording->settings->compress && !streaming->is_withdrawn)
        open_json(streaming);
    if (prints)
        streaming->printer = recording->listener->create_printer(recording->listener->context,
                                                                 &recording->sites.sources);
    struct log_head head = settings_log_head(recording->settings);
    if (streaming->json || streaming->printer)
        streaming->live = live_run_create(&head, &recording->catalog, &streaming->sink);
}

static char *advice_on_size(const struct sink *json)
{
    enum { NOTABLE_PERCENT = 30, NOTABLE_BYTES_PER_STEP = 1000 };
    struct codetracer_totals totals = codetracer_totals(json);
    struct codetracer_share share = codetracer_largest_share(json);
    uint64_t percent = share.bytes * 100 / MAX(totals.bytes, share.bytes + 1);
    if (percent < NOTABLE_PERCENT || share.bytes < totals.steps * NOTABLE_BYTES_PER_STEP)
        return NULL;
    return alloc_format("the values of %s make %d%% of trace.json; --elements and --depth cut "
                        "them, and --globals none leaves out globals",
                        share.name->text, (int)percent);
}

static void close_json(struct streaming *streaming)
{
    if (!streaming->json)
        return;
    streaming->error = error_first(streaming->error, sink_finish(streaming->json));
    streaming->totals = codetracer_totals(streaming->json);
    if (streaming->totals.is_full)
        streaming->advice = advice_on_size(streaming->json);
    sink_destroy(streaming->json);
    streaming->json = NULL;
}

void streaming_tidy(struct streaming *streaming)
{
    if (streaming->json_is_over)
        close_json(streaming);
    if (!streaming->json && !streaming->printer) {
        live_run_destroy(streaming->live);
        streaming->live = NULL;
    }
}

void streaming_withdraw(struct streaming *streaming)
{
    if (!streaming->folder || streaming->is_withdrawn || streaming->recording->settings->compress)
        return;
    close_json(streaming);
    streaming_tidy(streaming);
    size_allowance_give_back(&streaming->recording->budget.json, streaming->totals.bytes);
    trace_folder_delete_json(streaming->folder);
    streaming->totals = (struct codetracer_totals){ 0 };
    free(streaming->advice);
    streaming->advice = NULL;
    streaming->is_withdrawn = true;
    streaming->is_converted = false;
}

uint64_t streaming_bytes(const struct streaming *streaming)
{
    return streaming->json ? codetracer_totals(streaming->json).bytes : streaming->totals.bytes;
}

static struct error *make_json_from_log(struct streaming *streaming)
{
    struct reader_options options = { &streaming->recording->catalog, .in_true_order = true };
    struct trace_reader *reader;
    struct error *error = reader_open(streaming->folder, &options, &reader);
    if (error)
        return error;
    open_json(streaming);
    error = reader_emit_all(reader, streaming->json);
    close_json(streaming);
    reader_close(reader);
    return error;
}

// The recording is complete without trace.ct, so a failure is only a warning.
static void add_container(struct streaming *streaming)
{
    if (streaming->is_converted || !streaming->folder || !streaming->totals.steps)
        return;
    streaming->is_converted = true;
    AUTO_FREE struct error *error = container_write(streaming->folder);
    if (!error || streaming->recording->notices.has_failed)
        return;
    AUTO_FREE char *message = alloc_format(
        "%s; CodeTracer needs trace.ct since October 2026, and `ctrace check --repair` tries again",
        error->message);
    notices_warn(&streaming->recording->notices, message);
}

struct error *streaming_finish(struct streaming *streaming)
{
    if (streaming->printer)
        error_free(sink_finish(streaming->printer));
    sink_destroy(streaming->printer);
    streaming->printer = NULL;
    close_json(streaming);
    streaming_tidy(streaming);
    struct error *error = streaming->error;
    streaming->error = NULL;
    // An attached process should not wait for trace.ct, and --keep failed may delete the trace
    // anyway.
    const struct settings *settings = streaming->recording->settings;
    if (!error && !settings->is_attach && settings->keep == KEEP_ALL)
        add_container(streaming);
    return error;
}

struct error *streaming_restore(struct streaming *streaming)
{
    struct error *error = NULL;
    if (streaming->is_withdrawn && streaming->folder) {
        error = make_json_from_log(streaming);
        error = error_first(error, streaming_finish(streaming));
    }
    if (!error)
        add_container(streaming);
    return error;
}

void streaming_free(struct streaming *streaming)
{
    free(streaming->main_source);
    free(streaming->advice);
}
