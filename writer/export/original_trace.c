#include "writer/export/original_trace.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "writer/files/disk.h"

#include <cjson/cJSON.h>
#include <errno.h>
#include <fcntl.h>

enum { MOST_METADATA_SIZE = 8 << 20, MOST_FIRST_PATH_SIZE = 32 << 10, USUAL_MAX_SIZE = 128 << 20 };

static const char *const FLOAT_STYLES[] = {
    [FLOAT_NUMBER] = "number", [FLOAT_STRING] = "string", [FLOAT_RAW] = "raw"
};

bool float_style_named(const char *name, enum float_style *ret)
{
    for (size_t i = 0; name && i < COUNT_OF(FLOAT_STYLES); i++) {
        if (strcmp(name, FLOAT_STYLES[i]) == 0) {
            *ret = (enum float_style)i;
            return true;
        }
    }
    return false;
}

// Empty if it cannot be read. The caller frees it.
static char *read_start(const char *folder, const char *name, size_t most)
{
    AUTO_FREE char *path = alloc_format("%s/%s", folder, name);
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY);
    char *text = alloc_resize(NULL, most + 1);
    ssize_t size = fd < 0 ? 0 : pread(fd, text, most, 0);
    text[MAX(size, 0)] = '\0';
    return text;
}

static char *first_path(const char *folder)
{
    AUTO_FREE char *text = read_start(folder, "trace_paths.json", MOST_FIRST_PATH_SIZE);
    cJSON *first = cJSON_Parse(strchr(text, '"'));
    const char *path = cJSON_GetStringValue(first);
    char *copy = path && *path == '/' ? alloc_string(path) : NULL;
    cJSON_Delete(first);
    return copy;
}

static cJSON *member(const cJSON *object, const char *name)
{
    cJSON *item = cJSON_GetObjectItemCaseSensitive(object, name);
    return cJSON_IsObject(item) ? item : NULL;
}

// CodeTracer needs these three.
static void complete_metadata(cJSON *metadata, const struct run_facts *facts)
{
    if (!cJSON_HasObjectItem(metadata, "workdir"))
        cJSON_AddStringToObject(metadata, "workdir", facts->workdir);
    if (!cJSON_HasObjectItem(metadata, "program"))
        cJSON_AddStringToObject(metadata, "program", facts->program);
    if (!cJSON_HasObjectItem(metadata, "args"))
        cJSON_AddArrayToObject(metadata, "args");
}

struct original_trace original_trace_read(const char *folder, const struct run_facts *facts)
{
    AUTO_FREE char *text = read_start(folder, "trace_metadata.json", MOST_METADATA_SIZE);
    struct original_trace original = { cJSON_Parse(text), first_path(folder),
                                       .float_style = FLOAT_NUMBER, .max_size = USUAL_MAX_SIZE };
    if (!cJSON_IsObject(original.metadata)) {
        cJSON_Delete(original.metadata);
        original.metadata = cJSON_CreateObject();
    }
    complete_metadata(original.metadata, facts);
    // A log may be cut off, which the copy would not show.
    cJSON *own = member(original.metadata, "ctrace");
    if (own && facts->limit && strcmp(facts->limit, "cut-off") == 0) {
        cJSON_DeleteItemFromObjectCaseSensitive(own, "limit");
        cJSON_AddStringToObject(own, "limit", facts->limit);
    }
    const cJSON *options = member(member(original.metadata, "ctrace"), "options");
    float_style_named(cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(options, "float")),
                      &original.float_style);
    const cJSON *max_size = cJSON_GetObjectItemCaseSensitive(options, "max-size");
    if (cJSON_IsNumber(max_size) && max_size->valuedouble >= 0)
        original.max_size = (uint64_t)MIN(max_size->valuedouble, (double)INT64_MAX);
    return original;
}

static struct error *write_json(const cJSON *metadata, const char *folder)
{
    AUTO_FREE char *path = alloc_format("%s/trace_metadata.json", folder);
    AUTO_FREE char *json = cJSON_PrintUnformatted(metadata);
    if (!json)
        return error_os(ENOMEM, "cannot write %s", path);
    AUTO_FREE char *text = alloc_format("%s\n", json);
    AUTO_CLOSE int fd = disk_open(path, 0);
    int errnum = fd < 0 ? errno : disk_write_end(fd, text, strlen(text), 0);
    return errnum ? error_os(errnum, "cannot write %s", path) : NULL;
}

// Another recorder's trace gets a member of ours for the time being.
static struct error *write_as_cut_off(const cJSON *metadata, const char *folder)
{
    cJSON *marked = cJSON_Duplicate(metadata, true), *own = member(marked, "ctrace");
    if (!own) {
        own = cJSON_AddObjectToObject(marked, "ctrace");
        cJSON_AddNumberToObject(own, "version", 1);
    }
    cJSON_DeleteItemFromObjectCaseSensitive(own, "limit");
    cJSON_AddStringToObject(own, "limit", "cut-off");
    struct error *error = write_json(marked, folder);
    cJSON_Delete(marked);
    return error;
}

struct error *original_trace_write_metadata(struct original_trace *original, const char *folder,
                                            enum float_style float_style, bool is_filtered,
                                            uint64_t json_steps)
{
    cJSON *own = member(original->metadata, "ctrace"), *options = member(own, "options");
    if (options) {
        cJSON_DeleteItemFromObjectCaseSensitive(options, "float");
        cJSON_AddStringToObject(options, "float", FLOAT_STYLES[float_style]);
    }
    if (own && is_filtered && !cJSON_HasObjectItem(own, "filtered"))
        cJSON_AddTrueToObject(own, "filtered");
    if (own && (json_steps || original->has_log))
        cJSON_DeleteItemFromObjectCaseSensitive(own, "json_steps");
    if (own && json_steps)
        cJSON_AddNumberToObject(own, "json_steps", (double)json_steps);
    return (original->is_copied ? write_json : write_as_cut_off)(original->metadata, folder);
}

void original_trace_free(struct original_trace *original)
{
    cJSON_Delete(original->metadata);
    free(original->main_source);
}
