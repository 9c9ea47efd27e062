// Which arguments of printf, scanf and their relatives are followed as addresses.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Sets of arguments have a bit for each integer register that passes one, from the first.
struct format_function {
    const char *name;
    unsigned format;   // the index of that argument
    unsigned pointers; // the set of those before it that are followed
};

struct followed_set {
    unsigned all, may_be_null;
    bool is_incomplete; // others lie on the stack, or the format is not understood
};

// NULL for any other function.
const struct format_function *format_function_named(const char *name);
// `format` is NULL if it cannot be read, in which case nothing behind it has been touched.
struct followed_set format_followed(const struct format_function *function, const char *format);
