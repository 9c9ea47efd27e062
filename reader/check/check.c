#include "reader/check/inspection.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <dirent.h>
#include <sys/stat.h>

void inspection_report(struct inspection *inspection, enum finding_kind kind, const char *format,
                       ...)
{
    inspection->faults += kind == FINDING_FAULT;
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
    inspection_report(inspection, FINDING_FAULT, "%s", fault->message);
}

static void inspection_free(struct inspection *inspection)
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

static struct error *inspect(struct inspection *inspection, const char *path,
                             const struct check_options *options)
{
    inspection_free(inspection);
    inspection->options = options;
    struct error *error = folder_open(&inspection->folder, path);
    const struct stored_folder *folder = &inspection->folder;
    if (!error && folder->log_path)
        error = log_inspect(folder->log_path, &inspection->log);
    if (!error && folder->events_path)
        error = entries_open(&inspection->entries, folder->events_path, &inspection->catalog,
                             folder->facts.workdir);
    if (error)
        return error;
    if (inspection->log.fault)
        inspection_report(inspection, FINDING_FAULT, "%s", inspection->log.fault->message);
    uint64_t other_faults = inspection->faults;
    if (folder->events_path)
        inspect_events(inspection);
    inspection->events_are_sound = folder->events_path && inspection->faults == other_faults;
    inspect_folder(inspection);
    return NULL;
}

// Afterwards the inspection is of the repaired trace, and has been reported.
static struct error *repair(struct inspection *inspection, const char *path,
                            const struct check_options *options)
{
    bool is_stale = inspection->is_cut_off;
    struct error *error = NULL;
    if (inspection_can_repair(inspection) && !(error = repair_folder(inspection, options)))
        error = inspect(inspection, path, NULL);
    if (!error)
        error = repair_container(inspection, options, is_stale && !inspection->is_cut_off);
    return error ? error : inspect(inspection, path, options);
}

static struct error *check_one(struct inspection *inspection, const char *path,
                               const struct check_options *options, struct check_totals *totals)
{
    struct error *error = inspect(inspection, path, options->repair ? NULL : options);
    // A child without a trace is a fault of its parent's, and no reason to stop.
    if (error && totals->traces) {
        options->report(options->context, FINDING_FAULT, error->message);
        error_free(error);
        totals->faults++;
        return NULL;
    }
    if (!error && options->repair)
        error = repair(inspection, path, options);
    totals->traces++;
    struct run_facts facts = inspection->folder.facts;
    facts.steps = inspection->log.steps ? inspection->log.steps : inspection->latest.steps;
    if (!inspection->log.steps && facts.json_steps)
        facts.limit = "max-size";
    if (!error && options->checked)
        options->checked(options->context, inspection->folder.path, &facts);
    totals->steps += facts.steps;
    totals->faults += inspection->faults;
    totals->can_be_repaired |=
        inspection_can_repair(inspection) || (!options->repair && inspection->container_is_wrong &&
                                              inspection_can_make_container(inspection));
    return error;
}

// Not through a link, which could lead a repair out of the trace.
static bool is_folder(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static struct error *check_family(const char *path, const struct check_options *options,
                                  struct check_totals *totals)
{
    struct inspection *inspection = NEW(struct inspection);
    struct error *error = check_one(inspection, path, options, totals);
    AUTO_FREE char *children =
        alloc_string(inspection->folder.path ? folder_entry(&inspection->folder, "children") : "");
    inspection_free(inspection);
    free(inspection);
    AUTO_FREE struct dirent **names = NULL;
    int count = is_folder(children) ? scandir(children, &names, NULL, versionsort) : 0;
    for (int i = 0; i < count; i++) {
        AUTO_FREE char *child = alloc_format("%s/%s", children, names[i]->d_name);
        if (!error && names[i]->d_name[0] != '.' && is_folder(child))
            error = check_family(child, options, totals);
        free(names[i]);
    }
    return error;
}

struct error *check_trace(const char *path, const struct check_options *options,
                          struct check_totals *totals)
{
    *totals = (struct check_totals){ 0 };
    return check_family(path, options, totals);
}
