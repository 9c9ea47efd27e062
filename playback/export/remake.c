#include "playback/export/remake.h"

#include "playback/filters.h"
#include "writer/codetracer/sink.h"
#include "writer/convert/container.h"
#include "writer/export/original_trace.h"

static struct error *json_from_log(struct playback *playback, const char *folder)
{
    struct original_trace original = original_trace_read(folder, reader_facts(playback->reader));
    original.has_log = original.is_copied = true;
    struct sink *writer =
        codetracer_create(&(struct codetracer_options){ .folder = folder,
                                                        .main_source = original.main_source,
                                                        .float_style = original.float_style,
                                                        .max_size = original.max_size,
                                                        .cut_note = CUT_NOTE,
                                                        .read_source = playback_source_bytes,
                                                        .source_context = playback->reader });
    struct error *error = filters_emit(playback, NULL, writer);
    struct codetracer_totals totals = codetracer_totals(writer);
    if (!error)
        error = original_trace_write_metadata(&original, folder, original.float_style, false,
                                              totals.is_full ? totals.steps : 0);
    sink_destroy(writer);
    original_trace_free(&original);
    return error;
}

struct error *remake_container(const char *folder, bool from_log,
                               const struct playback_listener *listener)
{
    if (!from_log)
        return container_write(folder);
    struct playback playback;
    struct error *error = playback_open(
        &playback, folder,
        &(struct playback_options){ .log_in_true_order = true, .is_quiet = true }, listener);
    if (error)
        return error;
    error = json_from_log(&playback, folder);
    playback_close(&playback);
    return error ? error : container_write(folder);
}
