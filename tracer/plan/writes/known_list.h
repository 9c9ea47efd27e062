// What each known function does. See tracer/probe/hook_tables.h for the rules.
#pragma once
#include "tracer/probe/hook_tables.h"

#include <stddef.h>

struct known_group {
    const char *prefix;  // of all its symbols
    const char *symbols; // with a blank between two; the first glob that matches counts
    struct table_known effect;
};

extern const struct known_group known_groups[];
extern const size_t known_group_count;
