// What the tables say for lean records, which follow no pointers. See tracer/probe/record.h.
#pragma once
#include "tracer/plan/core/plan_types.h"

// Whether a visit of the site can put values into the log.
static inline bool site_may_step(const struct site *site)
{
    return site->flags &
           (SITE_STATEMENT | SITE_ARGUMENTS | SITE_RETURNS | SITE_CARRIES | SITE_ENTERS);
}

void lean_variable_write(struct shapes *shapes, struct shape *shape, struct table_variable *table);

// The site must have its variables, and the table all else.
void lean_site_write(struct plan *plan, const struct site *site, struct table_site *table);

// Of a variable of a site that `is_fixed`.
static inline struct variable_place
lean_fixed_place(const struct table_site *site, const struct table_variable *variable, uint64_t cfa)
{
    if (variable->kind == VARIABLE_ABSENT)
        return (struct variable_place){ .state = PLACE_ABSENT };
    uint64_t base = variable->base == TABLE_ZERO  ? 0
                    : variable->base == TABLE_CFA ? cfa
                                                  : cfa - (uint64_t)site->cfa_offset;
    return (struct variable_place){ base + (uint64_t)variable->offset, .state = PLACE_PRESENT };
}
