#include "reader/folder/facts.h"

#include "base/alloc.h"

#include <cjson/cJSON.h>
#include <limits.h>

static const cJSON *item(const cJSON *object, const char *key)
{
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

static const char *text_or(struct arena *arena, const cJSON *text, const char *otherwise)
{
    return cJSON_IsString(text) ? arena_string(arena, text->valuestring) : otherwise;
}

static uint64_t number_up_to(const cJSON *number, uint64_t most)
{
    if (!cJSON_IsNumber(number) || !(number->valuedouble > 0))
        return 0;
    return number->valuedouble >= (double)most ? most : (uint64_t)number->valuedouble;
}

static void read_arguments(struct run_facts *facts, struct arena *arena, const cJSON *list)
{
    size_t count = cJSON_IsArray(list) ? (size_t)cJSON_GetArraySize(list) : 0;
    const char **arguments = arena_zeroed(arena, count + 1, sizeof(*arguments));
    facts->arguments = arguments;
    for (const cJSON *word = count ? list->child : NULL; word; word = word->next)
        arguments[facts->argument_count++] = text_or(arena, word, "");
}

static const char *filter_of(const cJSON *own)
{
    static const char *const filters[] = { "--entry", "--only", "--skip", "--calls" };
    if (cJSON_IsTrue(item(own, "filtered")))
        return "the filters of an export";
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        const cJSON *option = item(item(own, "options"), filters[i] + strlen("--"));
        if (cJSON_IsTrue(option) || (cJSON_IsArray(option) && option->child))
            return filters[i];
    }
    return NULL;
}

static void read_own_facts(struct run_facts *facts, struct arena *arena, const cJSON *own)
{
    const cJSON *options = item(own, "options"), *ending = item(own, "ending");
    const cJSON *git = item(own, "git"), *signal = item(ending, "signal");
    facts->pid = (int)number_up_to(item(own, "pid"), INT_MAX);
    facts->depth = number_up_to(item(options, "depth"), UINT64_MAX);
    facts->elements = number_up_to(item(options, "elements"), UINT64_MAX);
    facts->text = number_up_to(item(options, "text"), UINT64_MAX);
    facts->last = number_up_to(item(options, "last"), UINT64_MAX);
    facts->calls_only = cJSON_IsTrue(item(options, "calls"));
    facts->filter = filter_of(own);
    facts->is_attach = cJSON_IsTrue(item(options, "attach"));
    facts->dropped_steps = number_up_to(item(own, "dropped_steps"), UINT64_MAX);
    facts->json_steps = number_up_to(item(own, "json_steps"), UINT64_MAX);
    facts->memory_errors = number_up_to(item(own, "memory_errors"), UINT64_MAX);
    facts->limit = text_or(arena, item(own, "limit"), NULL);
    facts->ending = text_or(arena, item(ending, "kind"), "unknown");
    facts->code = (int)number_up_to(signal ? signal : item(ending, "status"), INT_MAX);
    facts->git = (struct git_facts){
        text_or(arena, item(git, "root"), NULL),
        text_or(arena, item(git, "repository"), NULL),
        text_or(arena, item(git, "branch"), NULL),
        text_or(arena, item(git, "commit"), NULL),
    };
}

struct run_facts facts_from_metadata(const cJSON *root, struct arena *arena)
{
    const cJSON *own = item(root, "ctrace");
    struct run_facts facts = { .workdir = text_or(arena, item(root, "workdir"), ""),
                               .program = text_or(arena, item(root, "program"), ""),
                               .version = (unsigned)number_up_to(item(own, "version"), UINT_MAX) };
    read_arguments(&facts, arena, item(root, "args"));
    if (facts.version)
        read_own_facts(&facts, arena, own);
    return facts;
}
