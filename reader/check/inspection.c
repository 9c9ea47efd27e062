#include "reader/check/inspection.h"

#include "base/guard.h"

void inspection_report(struct inspection *inspection, enum check_finding kind, const char *format,
                       ...)
{
    inspection->faults += kind == CHECK_FAULT;
    if (!inspection->options)
        return;
    AUTO_BUFFER struct buffer message = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&message, format, arguments);
    va_end(arguments);
    inspection->options->report(inspection->options->context, kind, buffer_string(&message));
}

void inspection_fault(struct inspection *inspection, const char *format, ...)
{
    AUTO_BUFFER struct buffer cause = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&cause, format, arguments);
    va_end(arguments);
    AUTO_FREE struct error *fault = input_error(&inspection->entries.splitter.input,
                                                inspection->offset, "%s", buffer_string(&cause));
    inspection_report(inspection, CHECK_FAULT, "%s", fault->message);
}

void inspection_free(struct inspection *inspection)
{
    error_free(inspection->log.fault);
    entries_close(&inspection->entries);
    catalog_free(&inspection->catalog);
    folder_close(&inspection->folder);
    vector_free(&inspection->paths);
    text_map_free(&inspection->seen_paths);
    vector_free(&inspection->name_marks);
    *inspection = (struct inspection){ 0 };
}
