#include "dwarf/entries/attribute.h"

#include "dwarf/entries/split_lists.h"

enum { ADDRESS_SIZE = 8, WIDE_CONSTANT_SIZE = 16 };

static const struct attribute unreadable = { .kind = ATTRIBUTE_UNREADABLE };

static struct attribute number_of(enum attribute_kind kind, uint64_t number)
{
    return (struct attribute){ .kind = kind, .number = number };
}

static struct attribute signed_constant(uint64_t number)
{
    return (struct attribute){ .kind = ATTRIBUTE_CONSTANT,
                               .number = number,
                               .is_negative = (int64_t)number < 0 };
}

static struct attribute block_of(struct bytes block)
{
    return (struct attribute){ .kind = ATTRIBUTE_BLOCK, .block = block };
}

static struct attribute string_in(struct bytes section, uint64_t offset)
{
    struct byte_reader in = bytes_from(section, offset);
    // Where the section ends with a NUL, so does every string, and its bytes need not be touched.
    bool is_ended = in.left && !section.data[section.size - 1];
    const char *text = is_ended ? (const char *)in.next : read_string(&in);
    return text ? (struct attribute){ .kind = ATTRIBUTE_STRING, .text = text } : unreadable;
}

static bool read_item(struct bytes section, uint64_t base, uint64_t index, unsigned size,
                      uint64_t *ret)
{
    struct byte_reader in = bytes_from(section, base);
    read_bytes(&in, index < section.size ? index * size : UINT64_MAX);
    *ret = read_unsigned(&in, size);
    return !in.failed;
}

static struct attribute indexed_string(const struct unit *unit, uint64_t index)
{
    const struct die_sections *sections = unit->sections;
    uint64_t offset;
    return read_item(sections->string_offsets, unit->string_base, index, unit->offset_size, &offset)
               ? string_in(sections->lines.strings, offset)
               : unreadable;
}

static struct attribute address_by_index(const struct unit *unit, uint64_t index)
{
    uint64_t address;
    return read_item(unit->reader->addresses, unit->address_base, index, ADDRESS_SIZE, &address)
               ? number_of(ATTRIBUTE_ADDRESS, address)
               : unreadable;
}

static struct attribute reference_into(const struct die_sections *sections, uint64_t offset)
{
    return offset < sections->dies.size
               ? number_of(ATTRIBUTE_REFERENCE, sections->first_id + offset)
               : unreadable;
}

static struct attribute reference_by_signature(const struct reader *reader, uint64_t signature)
{
    const uint64_t *id = map_get(&reader->signatures, signature);
    return id ? number_of(ATTRIBUTE_REFERENCE, *id) : unreadable;
}

// For the forms whose number says where the value is.
static struct attribute value_behind(const struct unit *unit, unsigned form, uint64_t number)
{
    switch (form) {
    case DW_FORM_ref1 ... DW_FORM_ref_udata:
        return number < unit->bytes.size ? number_of(ATTRIBUTE_REFERENCE, unit->start + number)
                                         : unreadable;
    case DW_FORM_ref_addr:
        return reference_into(unit->sections, number);
    case DW_FORM_ref_sup4:
    case DW_FORM_ref_sup8:
    case DW_FORM_GNU_ref_alt:
        return reference_into(&unit->reader->shared, number);
    case DW_FORM_ref_sig8:
        return reference_by_signature(unit->reader, number);
    case DW_FORM_addrx:
    case DW_FORM_addrx1 ... DW_FORM_addrx4:
    case DW_FORM_GNU_addr_index:
        return address_by_index(unit, number);
    case DW_FORM_strp:
        return string_in(unit->sections->lines.strings, number);
    case DW_FORM_line_strp:
        return string_in(unit->sections->lines.line_strings, number);
    case DW_FORM_strp_sup:
    case DW_FORM_GNU_strp_alt:
        return string_in(unit->reader->shared.lines.strings, number);
    case DW_FORM_strx:
    case DW_FORM_strx1 ... DW_FORM_strx4:
    case DW_FORM_GNU_str_index:
        return indexed_string(unit, number);
    default:
        return unreadable;
    }
}

static struct attribute read_value(const struct unit *unit, const struct field_layout *field,
                                   struct byte_reader *in)
{
    unsigned form = field->form == DW_FORM_indirect ? (unsigned)read_uleb(in) : field->form;
    if (form == DW_FORM_string)
        return (struct attribute){ .kind = ATTRIBUTE_STRING, .text = read_string(in) };
    if (form == DW_FORM_data16)
        return block_of(read_bytes(in, WIDE_CONSTANT_SIZE));
    uint64_t number = form_read_number(in, form, unit_format_of(unit));
    switch (form) {
    case DW_FORM_data1:
    case DW_FORM_data2:
    case DW_FORM_data4:
    case DW_FORM_data8:
    case DW_FORM_udata:
        return number_of(ATTRIBUTE_CONSTANT, number);
    case DW_FORM_sdata:
        return signed_constant(number);
    case DW_FORM_implicit_const:
        return signed_constant(field->constant);
    case DW_FORM_flag:
    case DW_FORM_flag_present:
        return number_of(ATTRIBUTE_CONSTANT, number || form == DW_FORM_flag_present);
    case DW_FORM_addr:
        return number_of(ATTRIBUTE_ADDRESS, number);
    case DW_FORM_sec_offset:
        return number_of(ATTRIBUTE_OFFSET,
                         unit->split_lists ? split_list_offset(unit, field->name, number) : number);
    case DW_FORM_loclistx:
    case DW_FORM_rnglistx:
        return number_of(ATTRIBUTE_LIST_INDEX, number);
    case DW_FORM_exprloc:
    case DW_FORM_block:
    case DW_FORM_block1:
    case DW_FORM_block2:
    case DW_FORM_block4:
        return block_of(read_bytes(in, number));
    default:
        return value_behind(unit, form, number);
    }
}

static const struct field_layout *field_named(const struct die *die, unsigned name)
{
    for (size_t i = 0; die->handle && i < die->handle->field_count; i++)
        if (die->handle->fields[i].name == name)
            return &die->handle->fields[i];
    return NULL;
}

struct attribute die_attribute(const struct die *die, unsigned name)
{
    const struct field_layout *field = field_named(die, name);
    if (!field)
        return (struct attribute){ .unit = die->unit };
    struct byte_reader in = die->fields;
    for (const struct field_layout *before = die->handle->fields; before < field; before++)
        field_skip(&in, before, unit_format_of(die->unit));
    struct attribute value = read_value(die->unit, field, &in);
    if (in.failed)
        value = unreadable;
    value.unit = die->unit;
    return value;
}

bool die_has(const struct die *die, unsigned name)
{
    return field_named(die, name);
}
