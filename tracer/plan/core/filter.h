// Which code is recorded.
#pragma once
#include "base/vector.h"

#include <stdbool.h>

struct pattern {
    const char *glob;
    bool has_matched;
};

typedef VECTOR(struct pattern) pattern_list;

struct filter {
    pattern_list only, skip, entries;
    pattern_list watched; // variables; see watched.h
};

// Of a function; see code_name_matches().
bool pattern_matches_name(struct pattern *pattern, const char *name);

// By the whole path, or by any tail of it that starts after a slash.
bool pattern_matches_path(struct pattern *pattern, const char *path);

// Whether any function of this program or library can be recorded.
bool filter_considers_module(const struct filter *filter, const char *module, bool is_program);

// Headers of the system and the compiler, Rust's standard library, and crates that cargo fetched.
bool filter_is_system_source(const char *path);

bool filter_is_entry(struct filter *filter, const char *function);

struct code_identity {
    const char *function, *source, *module;
    bool in_program;
};

bool filter_takes_function(struct filter *filter, const struct code_identity *code);

// For lines that a recorded function has from another source file than its own.
bool filter_takes_source(struct filter *filter, const char *source);
