#include "dwarf/index/nested_function.h"

#include "dwarf/locations/address_list.h"
#include "dwarf/types/debug_type.h"
#include "dwarf/types/type_reader.h"

enum { MOST_DERIVATIONS = 64, DEEPEST_BLOCK = 512 };

static void confine_type(struct debug_type *type, struct address_range code)
{
    for (unsigned i = 0; type && i < MOST_DERIVATIONS; i++) {
        // Changed in place, because the type's copies under other names share it.
        const struct location_list *count = type->computed_count;
        struct location *bound =
            count && count->count == 1 ? (struct location *)count->locations : NULL;
        if (bound && bound->end == UINT64_MAX) {
            bound->start = code.start;
            bound->end = code.end;
        }
        type = type->kind == DEBUG_POINTER ? debug_type_target(type) : type->element;
    }
}

static void confine_block(const struct die *block, struct address_range code, unsigned depth)
{
    die_each_child(child, block)
    {
        if (child.tag == DW_TAG_lexical_block && depth < DEEPEST_BLOCK)
            confine_block(&child, code, depth + 1);
        if (child.tag == DW_TAG_variable || child.tag == DW_TAG_formal_parameter ||
            child.tag == DW_TAG_typedef)
            confine_type(die_type(&child), code);
    }
}

void confine_array_bounds(const struct die *function)
{
    struct code_ranges code = die_code_ranges(function);
    for (size_t i = 0; i < code.count; i++)
        if (code.ranges[i].start == code.first_listed)
            confine_block(function, code.ranges[i], 0);
}
