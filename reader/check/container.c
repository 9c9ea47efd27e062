#include "reader/check/container.h"

#include "base/guard.h"
#include "base/path.h"
#include "reader/check/container_check.h"

#include <errno.h>
#include <inttypes.h>

static bool has_sound_json(const struct inspection *inspection)
{
    return inspection->events_are_sound &&
           strcmp(path_file_name(inspection->folder.events_path), EVENTS_FILE) == 0;
}

static struct error *compare_with_json(const struct inspection *inspection, const char *path,
                                       struct container_counts counts)
{
    if (!inspection->events_are_sound ||
        (counts.steps == inspection->latest.steps && counts.calls == inspection->calls &&
         counts.paths == inspection->paths.count))
        return NULL;
    return error_new("%s: it has %" PRIu64 " steps, %" PRIu64 " calls and %" PRIu64
                     " paths, but the events beside it have %" PRIu64 ", %" PRIu64 " and %zu",
                     path, counts.steps, counts.calls, counts.paths, inspection->latest.steps,
                     inspection->calls, inspection->paths.count);
}

void inspect_container(struct inspection *inspection)
{
    struct stored_folder *folder = &inspection->folder;
    const char *path = folder_entry(folder, CONTAINER_FILE);
    if (!folder_has(folder, CONTAINER_FILE)) {
        // It is no fault, since some versions of CodeTracer need it deleted.
        inspection->container_is_missing =
            folder->facts.version >= LOG_VERSION && has_sound_json(inspection);
        if (inspection->container_is_missing)
            inspection_report(inspection, CHECK_NOTE,
                              "%s is missing, which CodeTracer needs since October 2026; `ctrace "
                              "check --repair` makes it",
                              path);
        return;
    }
    struct container_counts counts;
    AUTO_FREE struct error *fault = container_inspect(path, &counts);
    if (!fault)
        fault = compare_with_json(inspection, path, counts);
    inspection->container_is_wrong = fault;
    if (fault)
        inspection_report(inspection, CHECK_FAULT, "%s", fault->message);
}

bool inspection_can_make_container(const struct inspection *inspection)
{
    return inspection->folder.events_path ? has_sound_json(inspection)
                                          : inspection->log.steps && !inspection->log.fault;
}

// CodeTracer would open a wrong container in place of the events beside it.
static struct error *remove_container(struct inspection *inspection, const char *path)
{
    if (unlink(path) < 0)
        return error_os(errno, "cannot delete %s", path);
    inspection_report(inspection, CHECK_REPAIR,
                      "%s is removed, since the events are no longer as ctrace wrote them; `ctrace "
                      "export codetracer` makes a folder with a new one",
                      path);
    return NULL;
}

struct error *repair_container(struct inspection *inspection, const struct check_options *options,
                               bool is_stale)
{
    struct stored_folder *folder = &inspection->folder;
    const char *path = folder_entry(folder, CONTAINER_FILE);
    bool is_wrong =
        inspection->container_is_wrong || (is_stale && folder_has(folder, CONTAINER_FILE));
    if (!is_wrong && !inspection->container_is_missing)
        return NULL;
    inspection->options = options;
    if (inspection_can_make_container(inspection)) {
        struct error *error = options->make_container(folder->path, !folder->events_path);
        if (!error)
            inspection_report(inspection, CHECK_REPAIR, "%s is made anew%s", path,
                              folder->events_path ? "" : " from the log, and so is " EVENTS_FILE);
        if (!error || error->errnum || !folder->events_path)
            return error;
        if (!is_wrong)
            inspection_report(inspection, CHECK_NOTE,
                              "%s; `ctrace export codetracer` makes a folder with " CONTAINER_FILE,
                              error->message);
        error_free(error);
    }
    // The container of another recorder is never removed, as it may be all that its user has.
    bool is_spare = folder->facts.version && inspection->events_are_sound;
    return is_wrong && is_spare ? remove_container(inspection, path) : NULL;
}
