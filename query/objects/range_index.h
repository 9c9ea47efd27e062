// Finds what depends on a range of addresses. All zeros is an empty index.
#pragma once
#include "base/map.h"

// The part of a range that lies in one bucket.
struct range_entry {
    uint64_t start, end;
    void *owner;
    struct range_entry *next, **holder; // in the bucket
    struct range_entry *sibling;        // in the list of its owner
};

struct range_index {
    struct map buckets;
    struct arena arena;
    struct range_entry *spare;
};

// Adds the entries to the list *own, by which they are removed.
void range_index_add(struct range_index *index, uint64_t start, uint64_t end, void *owner,
                     struct range_entry **own);
void range_index_remove(struct range_index *index, struct range_entry **own);

// Gives each overlap, so perhaps several for one owner. `visit` must not change the index.
typedef void range_visitor(void *context, void *owner, uint64_t start, uint64_t end);
void range_index_visit(const struct range_index *index, uint64_t start, uint64_t end,
                       range_visitor *visit, void *context);

void range_index_free(struct range_index *index);
