// The first part of a variable that differs between the runs because the program made it so.
#pragma once
#include "model/value_path.h"
#include "query/diff/pair.h"

struct value_question {
    const char *name;
    const struct value *values[2];
    const struct value *earlier[2]; // as the frame showed them before, or NULL
    enum origin origin;
    // Whether nothing is known to have written the part at this path. May be NULL.
    bool (*is_only_found)(const struct value_question *question, const struct value_path *path);
    const void *context;
    bool after_free; // the allocator may have written into blocks that are still pointed to
};

struct value_judge {
    struct noise noise;
    const char *const *ignored;
    size_t ignored_count;
    bool has_marks[2]; // the trace has shown something as unset or fresh
    // The runs may have differed before the comparison began, so what is not new need not be
    // garbage.
    bool starts_late;
    // The answer.
    struct value_path hops;
    struct buffer path;
    const struct value *parts[2];
};

bool judge_finds_difference(struct value_judge *judge, const struct value_question *question);
