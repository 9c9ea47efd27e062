// Keeps a space's table of readable memory true, and hands it to the probe.
#pragma once
#include "tracer/engine/state/state.h"

struct readable_memory readable_create(void);
struct readable_memory readable_clone(const struct readable_memory *parent);
void readable_free(struct space *space);

// Both publish the table.
void readable_reload(struct space *space, const struct mappings *mappings, pid_t tid);
void readable_change(struct space *space, uint64_t start, uint64_t size, bool readable);

// Adds [start, end) to the table, or takes it out.
void readable_set(struct readable_ranges *table, uint64_t start, uint64_t end, bool readable);

// Such memory stays out of the table, whatever its protection.
bool readable_overlaps_device(const struct space *space, uint64_t start, uint64_t end);

// The main stack has grown at least to this thread's stack pointer. Returns whether the table has
// changed.
bool readable_note_stack(struct space *space, uint64_t stack_pointer);

// Copies the table to the program, if the probe runs there.
void readable_publish(struct space *space);

// Sets where that copy goes: READABLE_PUBLISHED_SIZE bytes in the program, or nowhere for 0.
void readable_publish_at(struct space *space, uint64_t address);

enum { READABLE_PUBLISHED_SIZE = PAGE_BYTES + 2 * sizeof(struct readable_ranges) };
