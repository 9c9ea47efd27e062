// DWARF's entry values: the registers that a function's first site notes for its later ones.
#pragma once
#include "tracer/plan/locations/locate.h"

// Call for each of a function's sites, before its variables are located. The first one that lies at
// the entry sets the function's `entry_table`, if any of its locations need one.
void entry_values_add_site(struct locator *locator, const struct site *site,
                           struct table_site *table);
