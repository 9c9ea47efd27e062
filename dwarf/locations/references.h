// The DIEs that an expression refers to.
#pragma once

#include "dwarf/entries/die.h"

// dwarf/referred.h reads it when that is first needed.
struct referred_die {
    struct reader *reader;
    uint64_t id;
    bool is_read;
    struct location_list locations, number;
};

// `offset` counts from the start of the unit, or else of its section.
struct referred_die *die_refer(struct unit *unit, uint64_t offset, bool is_in_unit);

// The base type at this offset in the unit, as location.h has it. False if there is no such.
bool die_number_type(struct unit *unit, uint64_t offset, uint64_t *ret);
