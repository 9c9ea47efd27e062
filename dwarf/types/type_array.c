// Arrays, of which one DIE may describe several dimensions.
#include "dwarf/types/type_reader.h"

#include "dwarf/locations/die_location.h"
#include "dwarf/names/type_name.h"

enum { HIGHEST_RANK = 64 };

struct bound {
    struct attribute attribute;
    uint64_t to_count; // what to add to get the number of elements
};

static struct bound bound_of(const struct die *subrange)
{
    struct attribute count = die_attribute(subrange, DW_AT_count);
    if (count.kind != ATTRIBUTE_ABSENT)
        return (struct bound){ count, 0 };
    return (struct bound){ die_attribute(subrange, DW_AT_upper_bound),
                           1 - die_attribute(subrange, DW_AT_lower_bound).number };
}

enum array_length subrange_length(const struct die *subrange, uint64_t *count)
{
    struct bound bound = bound_of(subrange);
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

static struct location_list computed_count(const struct die *subrange)
{
    struct bound bound = bound_of(subrange);
    struct die variable = die_follow(bound.attribute);
    if (!variable.handle)
        return attribute_as_number(bound.attribute, bound.to_count);
    return variable_as_number(&variable, die_type(&variable), bound.to_count);
}

static bool has_stride(const struct die *die)
{
    return die_has(die, DW_AT_byte_stride) || die_has(die, DW_AT_bit_stride);
}

static void read_dimension(const struct die *subrange, struct debug_type *element,
                           struct debug_type *array)
{
    uint64_t count, size;
    enum array_length length = subrange_length(subrange, &count);
    if (subrange->tag != DW_TAG_subrange_type || has_stride(subrange) ||
        __builtin_mul_overflow(count, element->size, &size) || !type_nest(array, element))
        return;
    struct location_list computed =
        length == LENGTH_COMPUTED ? computed_count(subrange) : (struct location_list){ 0 };
    if (computed.count)
        array->computed_count =
            arena_copy(&subrange->unit->reader->arena, &computed, sizeof(computed));
    else if (length == LENGTH_COMPUTED)
        length = LENGTH_UNKNOWN;
    array->kind = DEBUG_ARRAY;
    array->element = element;
    array->is_const = element->is_const;
    array->length = length;
    array->count = count;
    array->size = size;
}

void read_array_type(const struct die *die, struct debug_type *type)
{
    struct reader *reader = die->unit->reader;
    uint64_t subranges[HIGHEST_RANK], stated_size = type->size;
    unsigned rank = 0;
    die_each_child(child, die)
    {
        if (rank == HIGHEST_RANK)
            return;
        subranges[rank++] = child.id;
    }
    if (has_stride(die))
        return;
    struct debug_type *element = die_type(die);
    while (rank-- > 0) {
        struct die subrange = die_open(reader, subranges[rank]);
        struct debug_type *array =
            rank ? type_new(reader, DEBUG_OPAQUE, type_name(die, rank)) : type;
        read_dimension(&subrange, element, array);
        element = array;
    }
    type->is_vector = type->kind == DEBUG_ARRAY && die_has(die, DW_AT_GNU_vector);
    if (type->is_vector && stated_size > type->size) // one of three lanes is padded to four
        type->size = stated_size;
}
