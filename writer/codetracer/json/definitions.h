// Ids for the catalog's entries, given on first use, and the events that define them.
#pragma once
#include "base/buffer.h"
#include "writer/codetracer/json/sources.h"

enum { TOPLEVEL_FUNCTION_ID = 0, NONE_TYPE_ID = 0 };

struct json_place {
    uint32_t path_id, line;
};

struct defined_type {
    uint32_t id;
    uint32_t ending_size; // 0 until the type has an id
    char ending[24];      // of each of its values: ,"type_id":12}
};

// Each by its index in the catalog. Holds the id plus 1, or 0 for none yet.
typedef VECTOR(uint32_t) id_table;

// All zeros, with `sources.options` set, has nothing defined.
struct trace_definitions {
    struct buffer text; // must go into the trace before the event that is being written
    struct sources sources;
    id_table paths, functions, names;
    VECTOR(struct defined_type) types;
    VECTOR(const struct type *) unwritten_types;
    uint32_t function_count, name_count, type_count;
};

// Adds what every trace starts with: path 0, <toplevel> and its call, and the type None.
void definitions_open(struct trace_definitions *definitions, const char *main_source);

uint32_t definitions_function(struct trace_definitions *definitions,
                              const struct function *function);

// A new function <thread N>.
uint32_t definitions_thread(struct trace_definitions *definitions, uint32_t thread,
                            struct json_place place);

void definitions_free(struct trace_definitions *definitions);

// The slow halves of the three functions below.
void definitions_add_path(struct trace_definitions *definitions, const struct source_file *file);
void definitions_add_name(struct trace_definitions *definitions, const struct name *name);
void definitions_add_type(struct trace_definitions *definitions, const struct type *type);

static inline bool id_table_has(const id_table *table, uint32_t index)
{
    return index < table->count && table->items[index];
}

static inline struct json_place definitions_place(struct trace_definitions *definitions,
                                                  const struct source_file *file, uint32_t line)
{
    if (!id_table_has(&definitions->paths, file->index))
        definitions_add_path(definitions, file);
    return (struct json_place){ definitions->paths.items[file->index] - 1, line ? line : 1 };
}

static inline uint32_t definitions_name(struct trace_definitions *definitions,
                                        const struct name *name)
{
    if (!id_table_has(&definitions->names, name->index))
        definitions_add_name(definitions, name);
    return definitions->names.items[name->index] - 1;
}

// Valid until the next type is defined.
static inline const struct defined_type *definitions_type(struct trace_definitions *definitions,
                                                          const struct type *type)
{
    if (type->index >= definitions->types.count ||
        !definitions->types.items[type->index].ending_size)
        definitions_add_type(definitions, type);
    return &definitions->types.items[type->index];
}
