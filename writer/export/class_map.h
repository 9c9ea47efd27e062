// AppMap's tree of the functions that were called: package, class, function.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"
#include "model/event.h"

struct mapped_function {
    const char *package, *class_name, *name, *path;
    uint32_t line;
    bool has_receiver; // its first argument
};

// All zeros, with `base` set, is an empty map.
struct class_map {
    const char *base; // paths under this folder are made relative
    VECTOR(const struct mapped_function *) by_index, functions;
    struct text_map by_identity;
    struct arena arena;
    uint64_t most_size; // of its JSON, but for escapes
};

const struct mapped_function *class_map_add(struct class_map *map, const struct call_event *call);
void class_map_json(struct class_map *map, struct buffer *out);
void class_map_free(struct class_map *map);
