// The tracer's part in the table of heap blocks; see tracer/probe/blocks.h.
#pragma once
#include "tracer/engine/state/state.h"

// Maps the table, unless the space has one. Injects calls.
bool block_table_open(struct thread *thread);
void block_table_unmap(struct thread *thread);

// May inject a call. If it fails, the heap is no longer watched.
void block_table_add_chunk(struct thread *thread, const struct capture_need *need);

struct block_table block_table_clone(const struct block_table *parent);

// Leaves the space without a table, and unmaps nothing.
void block_table_free(struct space *space);
