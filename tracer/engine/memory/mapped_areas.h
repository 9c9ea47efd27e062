// The program's break, and those of its mappings that are tracked or shared.
#pragma once
#include "tracer/engine/state/state.h"

struct mapped_areas mapped_clone(const struct mapped_areas *parent);
void mapped_free(struct space *space);

// brk() has returned this. Returns the break before, or 0 if that is not known.
uint64_t mapped_note_break(struct space *space, uint64_t result);

// The break may have moved while system calls were not watched.
void mapped_forget_break(struct space *space);

// The thread has just changed what is mapped at [start, end). This emits the change.
void mapped_note_change(struct thread *thread, uint64_t start, uint64_t end, enum remapping how);
// The same for what mmap() has made with these flags.
void mapped_note_mmap(struct thread *thread, uint64_t start, uint64_t end, uint64_t flags);

void mapped_note_shared(struct space *space, const struct mappings *mappings);
