// The text of each variable, for as long as its slot keeps its version. The cache forgets
// everything when it is full, and so stays under 12 MB.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"
#include "model/value.h"

enum {
    CACHE_ENTRIES = 1 << 17, // higher slots share entries with lower ones
    CACHE_SHORT_TEXT = 80,   // lets most texts be copied as a fixed size, which needs no call
};

struct cached_text {
    uint64_t version;
    uint32_t slot;
    uint32_t offset, size, capacity; // in `texts`
};

// All zeros is an empty cache.
struct variable_cache {
    VECTOR(struct cached_text) entries;
    struct buffer texts;
};

// NULL if the cache lacks the variable's text. At least CACHE_SHORT_TEXT bytes can be read there.
static inline const struct cached_text *variable_cache_find(const struct variable_cache *cache,
                                                            const struct variable *variable)
{
    uint32_t index = variable->slot % CACHE_ENTRIES;
    if (index >= cache->entries.count || !variable->version)
        return NULL;
    const struct cached_text *entry = &cache->entries.items[index];
    return entry->version == variable->version && entry->slot == variable->slot ? entry : NULL;
}

void variable_cache_store(struct variable_cache *cache, const struct variable *variable,
                          const char *text, size_t size);

void variable_cache_free(struct variable_cache *cache);
