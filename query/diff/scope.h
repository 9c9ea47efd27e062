// Which calls `diff` looks at, by --entry and --skip.
#pragma once
#include "base/vector.h"
#include "model/catalog.h"

struct name_list {
    const char *const *items;
    size_t count;
};

// For one run. Set the first two members; the rest starts as zeros.
struct diff_scope {
    struct name_list entries, skipped;
    VECTOR(uint8_t) verdicts; // by the index of a function
};

// Whether the pattern names the function, or its source file.
bool scope_pattern_skips(const char *pattern, const struct function *function);

bool scope_is_entry(struct diff_scope *scope, const struct function *function);
bool scope_skips(struct diff_scope *scope, const struct function *function);
void scope_free(struct diff_scope *scope);
