#include "reader/check/layout.h"

#include "base/guard.h"
#include "reader/check/container.h"
#include "reader/check/spelling.h"

#include <cjson/cJSON.h>
#include <dirent.h>

// NULL after a fault.
static cJSON *read_json(struct inspection *inspection, const char *name)
{
    AUTO_BUFFER struct buffer text = { 0 };
    cJSON *json;
    AUTO_FREE struct error *error = folder_read_json(&inspection->folder, name, &text, &json);
    size_t offset;
    const char *cause = error ? NULL : encoding_fault(text.bytes, text.size, &offset);
    if (error)
        inspection_report(inspection, CHECK_FAULT, "%s", error->message);
    if (cause)
        inspection_report(inspection, CHECK_FAULT, "%s: byte %zu: %s",
                          folder_entry(&inspection->folder, name), offset, cause);
    return json;
}

static bool is_list_of_texts(const cJSON *list)
{
    if (!cJSON_IsArray(list))
        return false;
    for (const cJSON *item = list->child; item; item = item->next)
        if (!cJSON_IsString(item))
            return false;
    return true;
}

static void require(struct inspection *inspection, bool is_met, const char *what)
{
    if (!is_met)
        inspection_report(inspection, CHECK_FAULT, "%s: %s",
                          folder_entry(&inspection->folder, METADATA_FILE), what);
}

static void inspect_metadata(struct inspection *inspection)
{
    cJSON *root = read_json(inspection, METADATA_FILE);
    inspection->metadata_is_wrong = !root;
    if (!root)
        return;
    require(inspection, cJSON_IsString(cJSON_GetObjectItemCaseSensitive(root, "workdir")),
            "\"workdir\" must be a string");
    require(inspection, cJSON_IsString(cJSON_GetObjectItemCaseSensitive(root, "program")),
            "\"program\" must be a string");
    require(inspection, is_list_of_texts(cJSON_GetObjectItemCaseSensitive(root, "args")),
            "\"args\" must be an array of strings");
    cJSON_Delete(root);
}

static void inspect_path_list(struct inspection *inspection)
{
    const char *path = folder_entry(&inspection->folder, PATHS_FILE);
    cJSON *list = read_json(inspection, PATHS_FILE);
    inspection->paths_are_wrong = !is_list_of_texts(list);
    if (list && inspection->paths_are_wrong)
        inspection_report(inspection, CHECK_FAULT, "%s: it must be an array of strings", path);
    bool is_comparable = inspection->is_read_to_end && !inspection->is_cut_off;
    if (list && !inspection->paths_are_wrong && is_comparable) {
        const cJSON *item = list->child;
        size_t same = 0;
        for (; item && same < inspection->paths.count; item = item->next, same++)
            if (strcmp(item->valuestring, inspection->paths.items[same]) != 0)
                break;
        inspection->paths_are_wrong = item || same < inspection->paths.count;
        if (inspection->paths_are_wrong)
            inspection_report(inspection, CHECK_FAULT,
                              "%s: it differs from the Path events, first at path %zu", path, same);
    }
    cJSON_Delete(list);
}

// CodeTracer falls back on the original, and a recording goes on without a source that is gone.
static void inspect_copies(struct inspection *inspection)
{
    vector_each(path, &inspection->paths) {
        AUTO_CLOSE int fd = folder_open_copy(&inspection->folder, *path);
        if (fd < 0)
            inspection_report(inspection, CHECK_NOTE, "%s has no copy of %.200s",
                              folder_entry(&inspection->folder, "files"), *path);
    }
}

static int marks_another_format(const struct dirent *entry)
{
    const char *name = entry->d_name, *dot = strrchr(name, '.');
    return strcmp(name, "mcr") == 0 || strcmp(name, "version") == 0 ||
           (dot && strcmp(dot, ".toml") == 0) ||
           (dot && strcmp(dot, ".ct") == 0 && strcmp(name, CONTAINER_FILE) != 0);
}

static void inspect_names(struct inspection *inspection)
{
    AUTO_FREE struct dirent **names = NULL;
    int count = scandir(inspection->folder.path, &names, marks_another_format, alphasort);
    for (int i = 0; i < count; i++) {
        inspection_report(
            inspection, CHECK_FAULT,
            "%s: this name makes CodeTracer take the folder for another kind of trace",
            folder_entry(&inspection->folder, names[i]->d_name));
        free(names[i]);
    }
    struct stored_folder *folder = &inspection->folder;
    if (folder_has(folder, BINARY_EVENTS_FILE) && folder_has(folder, EVENTS_FILE))
        inspection_report(inspection, CHECK_FAULT,
                          "%s: beside " EVENTS_FILE ", it keeps CodeTracer 25.11.1 from opening "
                          "the trace; delete one of the two",
                          folder_entry(folder, BINARY_EVENTS_FILE));
}

void inspect_folder(struct inspection *inspection)
{
    inspect_metadata(inspection);
    if (inspection->folder.events_path)
        inspect_path_list(inspection);
    inspect_copies(inspection);
    inspect_names(inspection);
    inspect_container(inspection);
}
