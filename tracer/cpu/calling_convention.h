// Where the calling convention puts a function's result.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "abi/registers.h"
#include "tracer/cpu/result_part.h"

enum { RESULT_MAX_SIZE = 32 }; // anything larger is returned through memory

enum scalar_class { SCALAR_INTEGER, SCALAR_FLOAT, SCALAR_X87 };

// All zeros describes a result without scalars; result_add_scalar() adds each of them.
struct result_classes {
    uint8_t words[RESULT_MAX_SIZE / 8];
    bool in_memory;
};

void result_add_scalar(struct result_classes *classes, enum scalar_class class, uint64_t offset,
                       uint64_t size);

// The registers that hold a result of `size` bytes, lowest bytes first. Returns how many: 0 if the
// result is in memory. A complex long double is the one result over 16 bytes that is not.
size_t result_parts(const struct result_classes *classes, uint64_t size, bool is_complex,
                    struct result_part parts[2]);
