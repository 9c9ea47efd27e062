// Why a path never led to a value, and what to do about it.
#pragma once
#include "base/near_names.h"
#include "base/vector.h"
#include "query/history/request.h"

struct misses {
    const struct history_request *request;
    struct near_names variables, functions;
    VECTOR(bool) offered_variables, offered_functions; // by index
    bool has_entered, has_variable;
    enum path_outcome outcome; // of the walk that came furthest
    size_t hop, pointer_count;
    const struct type *type; // at which it stopped
    uint64_t count;          // of the elements there
};

void misses_note_function(struct misses *misses, const struct function *function);
void misses_note_name(struct misses *misses, const struct name *name);
void misses_note_walk(struct misses *misses, const struct path_walk *walk);
MUST_USE struct error *misses_explain(const struct misses *misses);
void misses_free(struct misses *misses);
