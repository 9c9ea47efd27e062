#include "writer/codetracer/json/variable_cache.h"

#include "base/alloc.h"

enum { MAX_TEXTS_SIZE = 8 << 20, MAX_TEXT_SIZE = MAX_TEXTS_SIZE / 4 };

static struct cached_text *entry_with_room(struct variable_cache *cache, uint32_t slot, size_t size)
{
    uint32_t index = slot % CACHE_ENTRIES;
    struct cached_text *entry = vector_at(&cache->entries, index);
    if (size <= entry->capacity)
        return entry;
    // With some to spare, so that a value that grows by a digit does not move each time.
    size_t capacity = MAX(size + size / 4, CACHE_SHORT_TEXT);
    if (cache->texts.size + capacity > MAX_TEXTS_SIZE) {
        memset(cache->entries.items, 0, cache->entries.count * sizeof(*entry));
        cache->texts.size = 0;
    }
    buffer_reserve(&cache->texts, capacity);
    entry->offset = (uint32_t)cache->texts.size;
    entry->capacity = (uint32_t)capacity;
    cache->texts.size += capacity;
    return entry;
}

void variable_cache_store(struct variable_cache *cache, const struct variable *variable,
                          const char *text, size_t size)
{
    if (!variable->version || size > MAX_TEXT_SIZE)
        return;
    struct cached_text *entry = entry_with_room(cache, variable->slot, size);
    entry->version = variable->version;
    entry->slot = variable->slot;
    entry->size = (uint32_t)size;
    memcpy(cache->texts.bytes + entry->offset, text, size);
}

void variable_cache_free(struct variable_cache *cache)
{
    vector_free(&cache->entries);
    buffer_free(&cache->texts);
}
