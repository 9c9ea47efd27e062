// The member functions of lambdas, and of classes that are defined inside a function.
#pragma once
#include "dwarf/entries/die.h"

struct local_member {
    uint64_t id;            // of its declaration
    uint64_t function;      // the id of the function around it, or 0
    const char *class_name; // NULL in a lambda
    unsigned lambda_number; // from 1, in the order of the source, within that function or scope

    uint64_t group, class_id, position; // private
};

// NULL for any other function. The first call for a unit searches all of it.
const struct local_member *local_member_of(const struct die *declaration);
