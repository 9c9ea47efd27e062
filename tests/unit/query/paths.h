// Paths from their text.
#pragma once
#include "query/expression/syntax.h"

// Returns whether the text is an expression, and that a path.
static inline bool parse_path(const char *text, struct arena *arena, struct value_path *path)
{
    struct expr *expression;
    struct error *error = expression_parse(text, (struct type_names){ 0 }, arena, &expression);
    bool is_path = !error && expression_as_path(expression, path);
    error_free(error);
    return is_path;
}
