// The typed numbers of DWARF expressions.
#pragma once
#include "tracer/probe/tables.h"

__extension__ typedef unsigned __int128 wide;
__extension__ typedef __int128 signed_wide;

struct typed_number {
    wide bits; // extended as its type says
    uint32_t type;
};

static inline unsigned number_width(uint32_t type)
{
    return type ? (uint8_t)type : 64;
}

// Takes as many of the bits as the type has.
static inline struct typed_number number_of(wide bits, uint32_t type)
{
    unsigned spare = (128 - number_width(type)) % 128;
    bits <<= spare;
    return (struct typed_number){ type & TABLE_SIGNED ? (wide)((signed_wide)bits >> spare)
                                                      : bits >> spare,
                                  type };
}

// The probe has no library to do this. `divisor` is not 0.
wide wide_divide(wide dividend, wide divisor, wide *rest);
