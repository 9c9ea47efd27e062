#include "tracer/plan/writes/known_functions.h"

#include "base/alloc.h"
#include "base/arena.h"
#include "base/map.h"
#include "base/vector.h"
#include "tracer/plan/writes/known_list.h"

#include <fnmatch.h>
#include <string.h>

struct known_function {
    const char *prefix, *symbol;
    const struct table_known *effect;
};

struct known_functions {
    VECTOR(struct known_function) list;
    struct text_map by_symbol; // one more than the index, for those that have been looked up
    struct arena texts;
    table_ref table;
};

struct known_functions *known_functions_create(struct table_area *tables)
{
    struct known_functions *known = NEW(struct known_functions);
    VECTOR(struct table_known) effects = { 0 };
    for (const struct known_group *group = known_groups; group < known_groups + known_group_count;
         group++) {
        char *rest = arena_string(&known->texts, group->symbols);
        for (const char *symbol; (symbol = strsep(&rest, " "));) {
            vector_push(&known->list,
                        (struct known_function){ group->prefix, symbol, &group->effect });
            vector_push(&effects, group->effect);
        }
    }
    known->table = table_add(tables, effects.items, effects.count * sizeof(*effects.items));
    vector_free(&effects);
    return known;
}

void known_functions_free(struct known_functions *known)
{
    if (!known)
        return;
    vector_free(&known->list);
    text_map_free(&known->by_symbol);
    arena_free(&known->texts);
    free(known);
}

table_ref known_functions_table(const struct known_functions *known, uint32_t *count)
{
    *count = known->table ? (uint32_t)known->list.count : 0;
    return known->table;
}

static bool matches(const struct known_function *function, const char *symbol)
{
    size_t length = strlen(function->prefix);
    return length ? strncmp(symbol, function->prefix, length) == 0 &&
                        fnmatch(function->symbol, symbol + length, 0) == 0
                  : strcmp(function->symbol, symbol) == 0;
}

int known_functions_find(struct known_functions *known, const char *symbol)
{
    void **slot = text_map_slot(&known->by_symbol, symbol, strlen(symbol));
    for (size_t i = 0; !*slot; i++)
        if (i == known->list.count || matches(&known->list.items[i], symbol))
            *slot = (void *)(i + 1);
    size_t index = (uintptr_t)*slot - 1;
    return index < known->list.count ? (int)index : NOT_KNOWN;
}

bool known_function_is_idle(const struct known_functions *known, int index)
{
    const struct table_known *effect = known->list.items[index].effect;
    return !effect->pointers && !effect->stream && !effect->writes->rule;
}

const char *known_function_name(struct known_functions *known, uint64_t index)
{
    if (index >= known->list.count || *known->list.items[index].prefix)
        return NULL;
    const char *symbol = known->list.items[index].symbol, *checked = strstr(symbol, "_chk");
    if (strncmp(symbol, "__isoc", strlen("__isoc")) == 0)
        return symbol + strlen("__isoc99_");
    if (!checked)
        return symbol;
    char *name = arena_string(&known->texts, symbol);
    name[checked - symbol] = '\0';
    return name + strlen("__");
}

uint32_t known_function_idle(struct known_functions *known)
{
    return (uint32_t)known_functions_find(known, "abs");
}
