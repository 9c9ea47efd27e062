#include "dwarf/entries/dimensions.h"

#include <string.h>

unsigned array_dimensions(const struct die *array, uint64_t ids[HIGHEST_RANK])
{
    struct attribute ordering = die_attribute(array, DW_AT_ordering);
    bool is_by_columns = ordering.kind == ATTRIBUTE_ABSENT ? array->unit->is_fortran
                                                           : ordering.number == DW_ORD_col_major;
    unsigned rank = 0;
    die_each_child(child, array)
    {
        if (rank == HIGHEST_RANK)
            return 0;
        if (is_by_columns)
            memmove(ids + 1, ids, rank * sizeof(*ids));
        ids[is_by_columns ? 0 : rank] = child.id;
        rank++;
    }
    return rank;
}

struct array_limit subrange_limit(const struct die *subrange)
{
    struct attribute count = die_attribute(subrange, DW_AT_count);
    if (count.kind != ATTRIBUTE_ABSENT)
        return (struct array_limit){ count, 0 };
    struct attribute lower = die_attribute(subrange, DW_AT_lower_bound);
    if (lower.kind == ATTRIBUTE_ABSENT)
        lower.number = subrange->unit->counts_from_one;
    else if (lower.kind != ATTRIBUTE_CONSTANT)
        return (struct array_limit){ 0 };
    return (struct array_limit){ die_attribute(subrange, DW_AT_upper_bound), 1 - lower.number };
}

enum array_length subrange_length(const struct die *subrange, uint64_t *count)
{
    struct array_limit bound = subrange_limit(subrange);
    *count = 0;
    if (bound.attribute.kind == ATTRIBUTE_ABSENT)
        return LENGTH_UNKNOWN;
    if (bound.attribute.kind != ATTRIBUTE_CONSTANT)
        return LENGTH_COMPUTED;
    if (bound.attribute.number + bound.to_count > INT64_MAX)
        return LENGTH_UNKNOWN;
    *count = bound.attribute.number + bound.to_count;
    return LENGTH_FIXED;
}
