// Symbols as people read them. The only user of libiberty.
#pragma once
#include "base/buffer.h"

#include <stdbool.h>

// Whether it is mangled in either of Rust's ways.
bool symbol_is_rust(const char *symbol);

// Adds the name behind a C++ or Rust symbol, without parameters or hash. False for any other.
bool demangle_symbol(const char *symbol, struct buffer *out);

// The same for what a std::type_info calls its type.
bool demangle_type(const char *mangled, struct buffer *out);

// Adds a C++ name without what nobody writes: ABI tags, and libstdc++'s default arguments.
void add_plain_cpp_name(const char *name, struct buffer *out);
