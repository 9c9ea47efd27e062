// Where a DIE's variable lies, and the numbers that DWARF computes at run time.
#pragma once
#include "dwarf/entries/die.h"

// From DW_AT_location or DW_AT_const_value.
struct location_list variable_locations(const struct die *variable, const struct debug_type *type);

// Whether the only location is a fixed address, or a thread-local one.
bool locations_are_static(struct location_list list);

// Whether the variable's own location is a fixed address, or a fixed offset in the file's block of
// thread-local variables. Needs no type.
bool die_static_address(const struct die *variable, uint64_t *address, bool *is_thread_local);

// The results of an attribute's expressions, plus `addend`, as locations of one PART_VALUE.
struct location_list attribute_as_number(struct attribute attribute, uint64_t addend);

// Likewise the contents of a variable that holds an integer which is not negative.
struct location_list variable_as_number(const struct die *variable, const struct debug_type *type,
                                        uint64_t addend);
