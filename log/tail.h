// A store in memory that drops old chunks, for a log that `forgets`. It keeps those with the last
// steps, and those with the calls that are open before them and the lines that made these.
#pragma once
#include "log/chunk_store.h"

struct chunk_store *tail_create(uint64_t steps);
void tail_destroy(struct chunk_store *store);

// Adds what is kept as a log without an index, whose steps have gaps. From the step that this
// returns on, there are none.
uint64_t tail_gather(const struct chunk_store *store, struct buffer *out);
