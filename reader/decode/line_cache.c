#include "reader/decode/line_cache.h"

#include "base/alloc.h"

enum { MAX_MEMORY = 16 << 20, MAX_LINE_SIZE = MAX_MEMORY / 8 };

static void forget_all(struct line_cache *cache)
{
    vector_each(lines, &cache->by_id) {
        for (size_t i = 0; i < LINES_PER_VARIABLE && lines->latest_first[i]; i++) {
            arena_free(&lines->latest_first[i]->arena);
            free(lines->latest_first[i]);
        }
    }
    cache->by_id.count = cache->memory = cache->slots = 0;
}

void line_cache_next_round(struct line_cache *cache)
{
    cache->round++;
    if (cache->memory > MAX_MEMORY)
        forget_all(cache);
}

static struct cached_line *use(struct line_cache *cache, struct cached_lines *lines, size_t index)
{
    struct cached_line *line = lines->latest_first[index];
    for (; index; index--)
        lines->latest_first[index] = lines->latest_first[index - 1];
    lines->latest_first[0] = line;
    line->round = cache->round;
    return line;
}

const struct cached_line *line_cache_find(struct line_cache *cache, size_t variable_id,
                                          const char *text, size_t size)
{
    if (variable_id >= cache->by_id.count)
        return NULL;
    struct cached_lines *lines = &cache->by_id.items[variable_id];
    for (size_t i = 0; i < LINES_PER_VARIABLE && lines->latest_first[i]; i++) {
        const struct cached_line *line = lines->latest_first[i];
        if (line->size && line->size <= size && memcmp(line->text, text, line->size) == 0)
            return use(cache, lines, i);
    }
    return NULL;
}

struct cached_line *line_cache_claim(struct line_cache *cache, size_t variable_id, size_t size)
{
    if (size > MAX_LINE_SIZE || cache->memory > MAX_MEMORY)
        return NULL;
    struct cached_lines *lines = vector_at(&cache->by_id, variable_id);
    size_t index = 0;
    while (index < LINES_PER_VARIABLE - 1 && lines->latest_first[index])
        index++;
    if (!lines->latest_first[index]) {
        lines->latest_first[index] = NEW(struct cached_line);
        lines->latest_first[index]->variable.slot = cache->slots++;
        cache->memory += sizeof(struct cached_line);
    } else if (lines->latest_first[index]->round == cache->round) {
        return NULL;
    }
    struct cached_line *line = use(cache, lines, index);
    cache->memory -= line->arena.reserved;
    arena_reset(&line->arena);
    line->size = 0;
    return line;
}

void line_cache_store(struct line_cache *cache, struct cached_line *line, const char *text,
                      size_t size, struct variable *variable)
{
    variable->slot = line->variable.slot;
    variable->version = ++cache->version;
    line->variable = *variable;
    line->text = arena_copy(&line->arena, text, size);
    line->size = size;
    cache->memory += line->arena.reserved;
}

void line_cache_abandon(struct line_cache *cache, const struct cached_line *line)
{
    cache->memory += line->arena.reserved;
}

void line_cache_free(struct line_cache *cache)
{
    forget_all(cache);
    vector_free(&cache->by_id);
}
