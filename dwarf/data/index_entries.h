// The functions and the variables of static storage that a file is indexed by.
#pragma once

#include "dwarf/data/function_body.h"

// A function that has code in the file. Functions written in assembly language are not listed.
struct debug_function {
    const char *name;
    uint64_t entry;
    const struct address_range *ranges; // sorted, not empty, and confirmed: function_bounds.h
    size_t range_count;
    uint64_t die; // private; 0 for a function of Rust that only has a symbol
};

// A variable of static or thread storage, before its type is read.
struct debug_static {
    const char *name; // with its namespaces and classes
    uint64_t address; // if it is thread-local, its offset in the file's block
    bool is_thread_local, is_in_function, is_external;
    uint64_t die; // private
};
