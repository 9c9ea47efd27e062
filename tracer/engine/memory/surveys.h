// Keeps a space's survey, and the part of its notes that hooks and lean records go by.
#pragma once
#include "tracer/engine/state.h"

// Tells the observer, for each process of the space.
void survey_update(struct space *space);

// The thread has just changed what is mapped at [start, end).
void survey_note_mapping(struct thread *thread, uint64_t start, uint64_t end, enum remapping how);
// The same for what mmap() has made with these flags.
void survey_note_mmap(struct thread *thread, uint64_t start, uint64_t end, uint64_t flags);

void survey_note_shared(struct space *space, const struct mappings *mappings);
void survey_note_block(struct thread *thread, uint64_t start);
