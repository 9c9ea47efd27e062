#include "base/map.h"

#include "base/alloc.h"

#include <string.h>

static size_t home_of(const struct map *map, uint64_t key)
{
    return (key * 0x9e3779b97f4a7c15 >> 32) & (map->capacity - 1);
}

static struct map_entry *entry_for(const struct map *map, uint64_t key)
{
    size_t index = home_of(map, key);
    while (map->entries[index].value && map->entries[index].key != key)
        index = (index + 1) & (map->capacity - 1);
    return &map->entries[index];
}

void *map_get(const struct map *map, uint64_t key)
{
    return map->count ? entry_for(map, key)->value : NULL;
}

static void grow(struct map *map)
{
    struct map larger = { .count = map->count, .capacity = MAX(map->capacity * 2, 16) };
    larger.entries = alloc_zeroed(larger.capacity, sizeof(*larger.entries));
    map_each(entry, map)
        *entry_for(&larger, entry->key) = *entry;
    free(map->entries);
    *map = larger;
}

void map_put(struct map *map, uint64_t key, void *value)
{
    if ((map->count + 1) * 4 > map->capacity * 3)
        grow(map);
    struct map_entry *entry = entry_for(map, key);
    map->count += !entry->value;
    *entry = (struct map_entry){ key, value };
}

void map_remove(struct map *map, uint64_t key)
{
    if (!map_get(map, key))
        return;
    size_t mask = map->capacity - 1;
    size_t gap = (size_t)(entry_for(map, key) - map->entries);
    // Close the gap, or searches for the entries behind it would end there.
    for (size_t index = (gap + 1) & mask; map->entries[index].value; index = (index + 1) & mask) {
        size_t home = home_of(map, map->entries[index].key);
        if (((index - home) & mask) >= ((index - gap) & mask)) {
            map->entries[gap] = map->entries[index];
            gap = index;
        }
    }
    map->entries[gap].value = NULL;
    map->count--;
}

struct map_entry *map_next(const struct map *map, struct map_entry *entry)
{
    for (size_t i = entry ? (size_t)(entry - map->entries) + 1 : 0; i < map->capacity; i++)
        if (map->entries[i].value)
            return &map->entries[i];
    return NULL;
}

void map_free(struct map *map)
{
    free(map->entries);
    *map = (struct map){ 0 };
}

struct text_entry {
    struct text_entry *same_hash;
    void *value;
    size_t size;
    char key[];
};

uint64_t hash_bytes(const void *bytes, size_t size)
{
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
    return hash;
}

void **text_map_slot(struct text_map *map, const void *key, size_t size)
{
    uint64_t hash = hash_bytes(key, size);
    struct text_entry *first = map_get(&map->by_hash, hash);
    for (struct text_entry *entry = first; entry; entry = entry->same_hash)
        if (entry->size == size && memcmp(entry->key, key, size) == 0)
            return &entry->value;
    struct text_entry *entry = arena_alloc(&map->keys, sizeof(*entry) + size);
    *entry = (struct text_entry){ .same_hash = first, .size = size };
    memcpy(entry->key, key, size);
    map_put(&map->by_hash, hash, entry);
    return &entry->value;
}

void text_map_free(struct text_map *map)
{
    map_free(&map->by_hash);
    arena_free(&map->keys);
}
