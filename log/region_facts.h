// The facts that tell what an address lies in: a heap block, a variable, or what is left of either.
#pragma once
#include "log/fact_context.h"

struct region_facts {
    struct pages *pages;
    struct page_store *store;
    uint64_t latest_start; // of those in this chunk that are not on a stack
};

// Adds the facts that make a reader give the observation's answers. Fails if it cannot give all:
// another thread can free a block between two answers of one snapshot.
bool region_facts_see(struct region_facts *facts, const struct fact_context *context,
                      const struct observation *seen);

// The allocator has made or freed this block.
void region_facts_add_block(struct region_facts *facts, const struct fact_context *context,
                            const struct region_answer *block);

// Adds an operation if it is new. With `has_end`, the address just behind it counts as its own.
void region_facts_set(struct region_facts *facts, const struct fact_context *context,
                      const struct region_answer *region, bool has_end);

// Nothing lies in [start, end) any more.
void region_facts_clear(struct region_facts *facts, const struct fact_context *context,
                        uint64_t start, uint64_t end);
