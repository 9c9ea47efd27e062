// "Did you mean": the few names that are closest to one that does not exist.
#pragma once
#include "base/buffer.h"

enum { NEAR_NAMES = 3 };

// Set `wanted`; the rest starts as zeros. The names that are offered are borrowed.
struct near_names {
    const char *wanted;
    const char *names[NEAR_NAMES]; // closest first
    size_t distances[NEAR_NAMES];
    size_t count;
};

void near_names_offer(struct near_names *near, const char *name);

// Adds "; did you mean a or b?", or nothing if no name was close.
void near_names_suggest(const struct near_names *near, struct buffer *out);
