// Numbers with their C types, and C's rules for computing with them.
#pragma once
#include "values/types/debug_type.h"

typedef unsigned __int128 number_bits __attribute__((aligned(8)));
typedef long double number_real __attribute__((aligned(8)));

enum { NUMBER_BYTES = sizeof(number_bits) };

// An integer, an enum, a pointer or a float. `bits` are extended by the sign of the type.
struct number {
    struct debug_type *type;
    union {
        number_bits bits;
        number_real real;
    };
};

// An operator is its characters.
#define OPERATOR(first, second) ((first) << 8 | (second))

// One of C's own by its usual spelling, as "unsigned long", or of Rust, as "u8". NULL for any
// other.
struct debug_type *number_type(const char *name);
struct debug_type *number_integer_type(uint64_t size, bool is_signed);

bool type_is_number(const struct debug_type *type);

static inline bool type_is_real(const struct debug_type *type)
{
    return type->kind == DEBUG_FLOAT || type->kind == DEBUG_X87;
}

static inline bool number_is_true(struct number number)
{
    return type_is_real(number.type) ? number.real != 0 : number.bits != 0;
}

struct number number_of_int(int64_t value);
// `bytes` has those of the type, or of the bit-field.
struct number number_read(struct debug_type *type, const struct debug_member *bits,
                          const uint8_t *bytes);
void number_write(struct number number, uint8_t bytes[NUMBER_BYTES]);
struct number number_cast(struct number number, struct debug_type *type);

// Both return why there is no result, or NULL. Neither takes a pointer.
const char *number_unary(int sign, struct number *operand);
const char *number_binary(int sign, struct number *left, struct number right);

#define DIVISION_BY_ZERO "division by zero"
