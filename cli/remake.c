#include "cli/remake.h"

#include "cli/reading/reading.h"
#include "writer/convert/container.h"
#include "writer/export/original_trace.h"

static struct error *json_from_log(struct reading *reading, const char *folder)
{
    struct original_trace original = original_trace_read(folder, reader_facts(reading->reader));
    original.has_log = original.is_copied = true;
    struct sink *writer =
        codetracer_create(&(struct codetracer_options){ .folder = folder,
                                                        .main_source = original.main_source,
                                                        .float_style = original.float_style,
                                                        .max_size = original.max_size,
                                                        .cut_note = CUT_NOTE,
                                                        .read_source = reading_source_bytes,
                                                        .source_context = reading->reader });
    struct error *error = reading_pour(reading, NULL, writer);
    struct codetracer_totals totals = codetracer_totals(writer);
    if (!error)
        error = original_trace_write_metadata(&original, folder, original.float_style, false,
                                              totals.is_full ? totals.steps : 0);
    sink_destroy(writer);
    original_trace_free(&original);
    return error;
}

struct error *remake_container(const char *folder, bool from_log)
{
    if (!from_log)
        return container_write(folder);
    struct reading reading;
    struct error *error = reading_open(
        &reading, folder, &(struct reading_options){ .log_in_true_order = true, .is_quiet = true });
    if (error)
        return error;
    error = json_from_log(&reading, folder);
    reading_close(&reading);
    return error ? error : container_write(folder);
}
