// Memory that ctrace adds to a space. It lies far from where the program's own mappings go, so
// those keep the addresses that they have when it runs alone.
#pragma once
#include "tracer/engine/state/state.h"

// This must come before any mapping.
void region_choose_start(struct space *space, const struct mappings *mappings);

// Addresses for region_map_at() to fill.
uint64_t region_reserve(struct space *space, uint64_t size);

// These inject calls into the thread, and return the address or 0.

// Private memory that the program cannot write, though ctrace can.
uint64_t region_map(struct thread *thread, uint64_t size, int protection);
uint64_t region_map_at(struct thread *thread, uint64_t address, uint64_t size, int protection);
uint64_t region_map_shared(struct thread *thread, const struct shared_memory *shared,
                           bool read_only);

// Executable memory from which moved code can reach the module.
uint64_t region_map_near(struct thread *thread, const struct module_plan *module, uint64_t size);

// Unmaps whole regions, or the end of one.
void region_unmap(struct thread *thread, uint64_t address, uint64_t size);

// The program has called mlockall() with these flags, or munlockall() for 0. ctrace's memory is
// kept unlocked, since it would use up the program's allowance.
void regions_note_locking(struct thread *thread, uint64_t flags);

// Whether ctrace put this mapping there.
bool region_is_ours(const struct space *space, const struct mapping *mapping);

struct added_regions regions_clone(const struct added_regions *parent);
void regions_free(struct space *space);
