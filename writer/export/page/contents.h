// What a page's steps and values refer to by number: its table of contents, which is JSON.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"
#include "model/objects.h"
#include "model/run_facts.h"

struct page_place {
    uint32_t file, line;
};

struct page_list {
    VECTOR(const void *) items;
    VECTOR(uint32_t) numbers; // by the index in the catalog; plus one, or 0
};

// All zeros is an empty one.
struct page_contents {
    struct page_list files, functions, names, types;
    VECTOR(uint32_t) layout_numbers; // as those of a list
    uint32_t layout_count;
    struct buffer layouts; // as JSON, since they do not last
    VECTOR(struct page_place) places;
    struct map place_numbers;
};

// Adds the whole of a source file to `out`. Returns false if the trace has no copy of it.
struct page_sources {
    bool (*read)(void *context, const char *path, struct buffer *out);
    void *context;
};

// Each gives the thing's number, from 0. Type 0 stands for none.
uint32_t contents_place(struct page_contents *contents, const struct source_file *file,
                        uint32_t line);
uint32_t contents_function(struct page_contents *contents, const struct function *function);
uint32_t contents_name(struct page_contents *contents, const struct name *name);
uint32_t contents_type(struct page_contents *contents, const struct type *type);
uint32_t contents_layout(struct page_contents *contents, const struct object_layout *layout);

void contents_write(const struct page_contents *contents, const struct run_facts *facts,
                    struct page_sources sources, struct buffer *out);
void contents_free(struct page_contents *contents);
