// Hash maps to pointers, which are never NULL. All zeros is an empty map.
#pragma once
#include "base/arena.h"

#include <stdint.h>

struct map_entry {
    uint64_t key;
    void *value; // NULL in a free entry
};

struct map {
    struct map_entry *entries;
    size_t count, capacity;
};

void *map_get(const struct map *map, uint64_t key);
void map_put(struct map *map, uint64_t key, void *value);
void map_remove(struct map *map, uint64_t key);
void map_free(struct map *map);

// The first entry in use behind `entry`, or of the whole map for NULL.
struct map_entry *map_next(const struct map *map, struct map_entry *entry);

// Declares `entry` as each entry in turn. The keys must not change meanwhile.
#define map_each(entry, map)                                                                       \
    for (struct map_entry *entry = map_next(map, NULL); entry; (entry) = map_next(map, entry))

uint64_t hash_bytes(const void *bytes, size_t size);

// A map with runs of bytes as keys, which it copies.
struct text_map {
    struct map by_hash;
    struct arena keys;
};

// Where the value for this key is kept. It holds NULL if the key is new, and never moves.
void **text_map_slot(struct text_map *map, const void *key, size_t size);
void text_map_free(struct text_map *map);
