// The things that events refer to: source files, functions, names and types. A catalog owns them,
// and they stay where they are until it is freed. Each has an `index`, dense within its kind, by
// which a sink can keep its own facts about it in an array. Texts may hold any bytes but NUL.
#pragma once
#include "base/map.h"

#include <stdbool.h>

struct source_file {
    uint32_t index;
    const char *path; // absolute, without `.` or `..`
};

struct function {
    uint32_t index;
    uint32_t line; // of its declaration
    const struct source_file *file;
    const char *name;
};

struct name {
    uint32_t index;
    const char *text;
};

// CodeTracer's numbers.
enum type_kind {
    TYPE_SEQUENCE = 0,
    TYPE_ARRAY = 4,
    TYPE_STRUCT = 6,
    TYPE_INT = 7,
    TYPE_FLOAT = 8,
    TYPE_STRING = 9,
    TYPE_CHAR = 11,
    TYPE_BOOL = 12,
    TYPE_RAW = 16,
    TYPE_POINTER = 23,
    TYPE_FUNCTION = 25,
    TYPE_TUPLE = 27,
    TYPE_NONE = 30,
    TYPE_SLICE = 33,
};

struct field {
    const char *name;
    const struct type *type;
    uint64_t offset; // in bytes; of the first byte for a bit-field
};

// Types may refer to each other in cycles.
struct type {
    uint32_t index;
    enum type_kind kind;
    const char *name;
    uint64_t size;
    const struct type *target;  // TYPE_POINTER: NULL for void, or where it is not known
    const struct field *fields; // TYPE_STRUCT, TYPE_TUPLE
    uint32_t field_count;
    const char *label; // shown before a struct's fields: a variant's or a class's name; or NULL
    bool is_run;       // TYPE_SEQUENCE: any number of elements, as they lie behind a pointer
};

// All zeros is an empty catalog.
struct catalog {
    struct arena arena;
    struct text_map files, functions, names, types;
    uint32_t file_count, function_count, name_count, type_count;
};

// Each of these returns the same entry when it is asked again for the same thing.
const struct source_file *catalog_file(struct catalog *catalog, const char *path);
const struct function *catalog_function(struct catalog *catalog, const char *name,
                                        const struct source_file *file, uint32_t line);
const struct name *catalog_name(struct catalog *catalog, const char *text);

// The type of a result that does not exist.
const struct type *catalog_none_type(struct catalog *catalog);

// The type that `identity` stands for. If *is_new, only its index is set and the caller fills in
// the rest, from the catalog's arena; meanwhile other types can already refer to it.
struct type *catalog_type(struct catalog *catalog, const char *identity, bool *is_new);

void catalog_free(struct catalog *catalog);
