#include "reader/check/check.h"

#include "base/alloc.h"
#include "reader/check/container.h"
#include "reader/check/layout.h"
#include "reader/check/ordering.h"
#include "reader/check/repair.h"
#include "reader/folder/children.h"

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
        inspection_report(inspection, CHECK_FAULT, "%s", inspection->log.fault->message);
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
        options->report(options->context, CHECK_FAULT, error->message);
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

static struct error *check_family(const char *path, const struct check_options *options,
                                  struct check_totals *totals)
{
    struct inspection *inspection = NEW(struct inspection);
    struct error *error = check_one(inspection, path, options, totals);
    folder_list children =
        inspection->folder.path ? children_list(inspection->folder.path) : (folder_list){ 0 };
    inspection_free(inspection);
    free(inspection);
    // A link is not followed, since it could lead a repair out of the trace.
    vector_each(child, &children)
        if (!error && children_is_folder(*child))
            error = check_family(*child, options, totals);
    children_free(&children);
    return error;
}

struct error *check_trace(const char *path, const struct check_options *options,
                          struct check_totals *totals)
{
    *totals = (struct check_totals){ 0 };
    return check_family(path, options, totals);
}
