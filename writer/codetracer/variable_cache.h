// The text of each variable, for as long as its slot keeps its version. The cache forgets
// everything when it is full, and so stays under 12 MB.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"
#include "model/value.h"

enum {
    CACHE_ENTRIES = 1 << 17, // higher slots share entries with lower ones
    CACHE_SHORT_TEXT = 80,   // copied as a fixed size, which needs no call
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

// Adds the variable's text to `out`, if the cache has it.
static inline bool variable_cache_recall(const struct variable_cache *cache,
                                         const struct variable *variable, struct buffer *out)
{
    uint32_t index = variable->slot % CACHE_ENTRIES;
    if (index >= cache->entries.count || !variable->version)
        return false;
    struct cached_text entry = cache->entries.items[index];
    if (entry.version != variable->version || entry.slot != variable->slot)
        return false;
    char *at = buffer_reserve(out, (size_t)entry.size + CACHE_SHORT_TEXT);
    if (entry.size <= CACHE_SHORT_TEXT)
        memcpy(at, cache->texts.bytes + entry.offset, CACHE_SHORT_TEXT);
    else
        memcpy(at, cache->texts.bytes + entry.offset, entry.size);
    out->size += entry.size;
    return true;
}

void variable_cache_store(struct variable_cache *cache, const struct variable *variable,
                          const char *text, size_t size);

void variable_cache_free(struct variable_cache *cache);
