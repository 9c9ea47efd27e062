// The log that --last leaves of the toy's run.
#pragma once
#include "tests/unit/log/toy.h"

// In place of toy_begin() and toy_end().
void last_steps_begin(uint64_t count, size_t chunk_size);
struct buffer last_steps_end(void);
