#include "writer/files/trace_metadata.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "writer/files/disk.h"
#include "writer/json_text.h"

#include <cjson/cJSON.h>
#include <errno.h>
#include <signal.h>
#include <sys/stat.h>

// Blanks that keep the place of an ending and a limit, in case the disk fills up meanwhile.
enum { RESERVED_BYTES = 256 };

static cJSON *text_item(const char *text)
{
    if (!text)
        return cJSON_CreateNull();
    AUTO_FREE char *spelling = json_spelling(text);
    return cJSON_CreateString(spelling);
}

static cJSON *texts_item(const char *const *texts, size_t count)
{
    cJSON *array = cJSON_CreateArray();
    for (size_t i = 0; i < count; i++)
        cJSON_AddItemToArray(array, text_item(texts[i]));
    return array;
}

// cJSON's own numbers are doubles, which round above 2^53.
static cJSON *number_item(uint64_t number)
{
    char digits[NUMBER_TEXT_SIZE + 1];
    *unsigned_text(digits, number) = '\0';
    return cJSON_CreateRaw(digits);
}

static cJSON *option_item(const struct recorded_option *option)
{
    switch (option->kind) {
    case OPTION_NUMBER:
        return number_item(option->number);
    case OPTION_FLAG:
        return cJSON_CreateBool(option->number != 0);
    case OPTION_TEXT:
        return text_item(option->text);
    default:
        return texts_item(option->texts, option->number);
    }
}

static cJSON *signal_name_item(int signal)
{
    const char *known = sigabbrev_np(signal);
    AUTO_FREE char *name = known ? alloc_format("SIG%s", known) : alloc_format("SIG%d", signal);
    return cJSON_CreateString(name);
}

static cJSON *ending_item(const struct trace_metadata *metadata)
{
    static const char *const KINDS[] = { [ENDING_UNKNOWN] = "unknown",
                                         [ENDING_EXIT] = "exit",
                                         [ENDING_SIGNAL] = "signal",
                                         [ENDING_DETACHED] = "detached" };
    cJSON *ending = cJSON_CreateObject();
    cJSON_AddStringToObject(ending, "kind", KINDS[metadata->ending]);
    if (metadata->ending == ENDING_EXIT)
        cJSON_AddNumberToObject(ending, "status", metadata->code);
    if (metadata->ending == ENDING_SIGNAL) {
        cJSON_AddNumberToObject(ending, "signal", metadata->code);
        cJSON_AddItemToObject(ending, "name", signal_name_item(metadata->code));
    }
    return ending;
}

static cJSON *git_item(const struct git_facts *facts)
{
    cJSON *git = cJSON_CreateObject();
    cJSON_AddItemToObject(git, "root", text_item(facts->root));
    cJSON_AddItemToObject(git, "repository", text_item(facts->repository));
    cJSON_AddItemToObject(git, "branch", text_item(facts->branch));
    cJSON_AddItemToObject(git, "commit", text_item(facts->commit));
    return git;
}

// NULL if cJSON ran out of memory.
static char *metadata_json(const struct trace_metadata *metadata)
{
    cJSON *root = cJSON_CreateObject();
    cJSON_AddItemToObject(root, "workdir", text_item(metadata->workdir ? metadata->workdir : ""));
    cJSON_AddItemToObject(root, "program", text_item(metadata->program ? metadata->program : ""));
    cJSON_AddItemToObject(root, "args", texts_item(metadata->arguments, metadata->argument_count));
    cJSON *own = cJSON_AddObjectToObject(root, "ctrace");
    cJSON_AddNumberToObject(own, "version", TRACE_FORMAT_VERSION);
    cJSON_AddNumberToObject(own, "pid", metadata->pid);
    cJSON *options = cJSON_AddObjectToObject(own, "options");
    for (size_t i = 0; i < metadata->option_count; i++)
        cJSON_AddItemToObject(options, metadata->options[i].name,
                              option_item(&metadata->options[i]));
    if (metadata->git.root)
        cJSON_AddItemToObject(own, "git", git_item(&metadata->git));
    cJSON_AddItemToObject(own, "ending", ending_item(metadata));
    cJSON_AddItemToObject(own, "limit", text_item(metadata->limit));
    if (metadata->dropped_steps)
        cJSON_AddItemToObject(own, "dropped_steps", number_item(metadata->dropped_steps));
    if (metadata->json_steps)
        cJSON_AddItemToObject(own, "json_steps", number_item(metadata->json_steps));
    if (metadata->memory_errors)
        cJSON_AddItemToObject(own, "memory_errors", number_item(metadata->memory_errors));
    char *text = cJSON_PrintUnformatted(root);
    cJSON_Delete(root);
    return text;
}

struct error *trace_metadata_write(const char *folder, const struct trace_metadata *metadata)
{
    AUTO_FREE char *path = alloc_format("%s/trace_metadata.json", folder);
    AUTO_FREE char *json = metadata_json(metadata);
    if (!json)
        return error_os(ENOMEM, "cannot write %s", path);
    // Written over in place: truncating would give away the space.
    AUTO_CLOSE int fd = disk_open(path, 0);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) < 0)
        return error_os(errno, "cannot write %s", path);
    int width = (int)strlen(json);
    if (metadata->ending == ENDING_UNKNOWN)
        width = width < status.st_size ? (int)status.st_size - 1 : width + RESERVED_BYTES;
    AUTO_FREE char *text = alloc_format("%-*s\n", width, json);
    int errnum = disk_write_end(fd, text, strlen(text), 0);
    return errnum ? error_os(errnum, "cannot write %s", path) : NULL;
}
