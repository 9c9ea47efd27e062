// Arrays, of which one DIE may describe several dimensions.
#include "dwarf/types/type_reader.h"

#include "dwarf/entries/dimensions.h"
#include "dwarf/locations/die_location.h"
#include "dwarf/names/type_name.h"

#include <string.h>

static struct location_list computed_count(const struct die *subrange)
{
    struct array_limit bound = subrange_limit(subrange);
    struct die variable = die_follow(bound.attribute);
    if (!variable.handle)
        return attribute_as_number(bound.attribute, bound.to_count);
    return variable_as_number(&variable, die_type(&variable), bound.to_count);
}

// Whether the elements do not simply follow each other.
static bool has_stride(const struct die *die, const struct debug_type *element)
{
    struct attribute bytes = die_attribute(die, DW_AT_byte_stride);
    struct attribute bits = die_attribute(die, DW_AT_bit_stride);
    if (bytes.kind != ATTRIBUTE_ABSENT)
        return bytes.kind != ATTRIBUTE_CONSTANT || bytes.number != element->size;
    return bits.kind != ATTRIBUTE_ABSENT &&
           (bits.kind != ATTRIBUTE_CONSTANT || bits.number != element->size * 8);
}

// An array has one element for each enumerator of its index, whatever their values are.
static bool has_sparse_index(const struct die *subrange)
{
    const struct debug_type *index = subrange->unit->counts_from_one ? die_type(subrange) : NULL;
    for (size_t i = 1; index && i < index->enumerator_count; i++)
        if (index->enumerators[i].value != index->enumerators[0].value + i)
            return true;
    return false;
}

static void read_dimension(const struct die *subrange, struct debug_type *element,
                           struct debug_type *array)
{
    uint64_t count, size;
    enum array_length length = subrange_length(subrange, &count);
    if (subrange->tag != DW_TAG_subrange_type || has_stride(subrange, element) ||
        has_sparse_index(subrange) || __builtin_mul_overflow(count, element->size, &size) ||
        !type_nest(array, element))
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
    unsigned rank = array_dimensions(die, subranges);
    struct debug_type *element = die_type(die);
    if (has_stride(die, element))
        return;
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

void read_string_type(const struct die *die, struct debug_type *type)
{
    if (!type->size || (die_has(die, DW_AT_type) && die_type(die)->size != 1))
        return;
    type->element = type_new(die->unit->reader, DEBUG_CHAR, "character");
    type->element->size = 1;
    type->name = "character(*)";
    type->kind = DEBUG_ARRAY;
    type->count = type->size;
}
