#include "dwarf/locations/references.h"

#include <stdlib.h>

enum { X87_SIZE = 10, WIDEST_NUMBER = 16 };

struct referred_die *die_refer(struct unit *unit, uint64_t offset, bool is_in_unit)
{
    struct referred_die die = {
        unit->reader, .id = offset + (is_in_unit ? unit->start : unit->sections->first_id)
    };
    return arena_copy(&unit->reader->arena, &die, sizeof(die));
}

// clang makes up types such as DW_ATE_signed_1, whose width only the name tells.
static uint64_t width_of(const struct die *type, const char *name)
{
    if (strncmp(name, "DW_ATE_", strlen("DW_ATE_")) == 0)
        return strtoul(strrchr(name, '_') + 1, NULL, 10);
    return die_attribute(type, DW_AT_byte_size).number * 8;
}

bool die_number_type(struct unit *unit, uint64_t offset, uint64_t *ret)
{
    struct die type = die_open(unit->reader, unit->start + offset);
    if (type.tag != DW_TAG_base_type)
        return false;
    const char *name = die_name(&type) ? die_name(&type) : "";
    uint64_t encoding = die_attribute(&type, DW_AT_encoding).number, bits = width_of(&type, name);
    if (encoding == DW_ATE_float) {
        bool is_x87 = strcmp(name, "long double") == 0;
        *ret = NUMBER_FLOAT | (is_x87 ? X87_SIZE * 8UL : bits);
        return is_x87 || bits == 32 || bits == 64;
    }
    bool is_signed = encoding == DW_ATE_signed || encoding == DW_ATE_signed_char;
    *ret = bits | (is_signed ? NUMBER_SIGNED : 0);
    return bits && bits <= WIDEST_NUMBER * 8UL &&
           (is_signed || encoding == DW_ATE_unsigned || encoding == DW_ATE_unsigned_char ||
            encoding == DW_ATE_boolean || encoding == DW_ATE_UTF);
}
