#include "dwarf/die.h"

enum { LONGEST_INHERITANCE = 8 };

static struct library *library_of(const struct die *die)
{
    return &die->unit->reader->library;
}

struct die die_adopt(struct unit *unit, Dwarf_Die handle)
{
    struct library *library = &unit->reader->library;
    Dwarf_Off offset = 0;
    Dwarf_Half tag = 0;
    library_ok(library, dwarf_dieoffset(handle, &offset, &library->error));
    library_ok(library, dwarf_tag(handle, &tag, &library->error));
    return (struct die){ handle, unit, offset | (unit->start & IN_TYPES_SECTION), tag };
}

struct die die_open(struct reader *reader, uint64_t id)
{
    struct library *library = &reader->library;
    struct unit *unit = reader_unit_at(reader, id);
    Dwarf_Die handle;
    if (!unit ||
        !library_ok(library, dwarf_offdie_b(library->debug, id & ~IN_TYPES_SECTION,
                                            !(id & IN_TYPES_SECTION), &handle, &library->error)))
        return (struct die){ 0 };
    return die_adopt(unit, handle);
}

void die_close(struct die *die)
{
    if (die->handle)
        dwarf_dealloc_die(die->handle);
    *die = (struct die){ 0 };
}

struct die die_first_child(const struct die *parent)
{
    if (!parent->handle)
        return (struct die){ 0 };
    struct library *library = library_of(parent);
    Dwarf_Die handle;
    if (!library_ok(library, dwarf_child(parent->handle, &handle, &library->error)))
        return (struct die){ 0 };
    return die_adopt(parent->unit, handle);
}

void die_advance(struct die *die)
{
    struct library *library = library_of(die);
    struct die next = { 0 };
    Dwarf_Die handle;
    if (library_ok(library,
                   dwarf_siblingof_b(library->debug, die->handle, !(die->id & IN_TYPES_SECTION),
                                     &handle, &library->error)))
        next = die_adopt(die->unit, handle);
    if (next.id <= die->id) // a lying DW_AT_sibling must not lead round in a circle
        die_close(&next);
    die_close(die);
    *die = next;
}

struct die die_follow(struct attribute reference)
{
    if (reference.kind != ATTRIBUTE_REFERENCE)
        return (struct die){ 0 };
    return die_open(reference.unit->reader, reference.number);
}

static const struct attribute unreadable = { .kind = ATTRIBUTE_UNREADABLE };

// Dwarf_Addr, Dwarf_Off and Dwarf_Unsigned are one type, so libdwarf's getters have one too.
typedef int number_getter(Dwarf_Attribute, Dwarf_Unsigned *, Dwarf_Error *);

static struct attribute number_value(struct library *library, Dwarf_Attribute raw,
                                     number_getter *get, enum attribute_kind kind)
{
    Dwarf_Unsigned number;
    if (!library_ok(library, get(raw, &number, &library->error)))
        return unreadable;
    return (struct attribute){ .kind = kind, .number = number };
}

static struct attribute signed_value(struct library *library, Dwarf_Attribute raw)
{
    Dwarf_Signed number;
    if (!library_ok(library, dwarf_formsdata(raw, &number, &library->error)))
        return unreadable;
    return (struct attribute){ .kind = ATTRIBUTE_CONSTANT,
                               .number = (uint64_t)number,
                               .is_negative = number < 0 };
}

static struct attribute flag_value(struct library *library, Dwarf_Attribute raw)
{
    Dwarf_Bool flag;
    if (!library_ok(library, dwarf_formflag(raw, &flag, &library->error)))
        return unreadable;
    return (struct attribute){ .kind = ATTRIBUTE_CONSTANT, .number = flag != 0 };
}

static struct attribute string_value(struct library *library, Dwarf_Attribute raw)
{
    char *text;
    if (!library_ok(library, dwarf_formstring(raw, &text, &library->error)))
        return unreadable;
    return (struct attribute){ .kind = ATTRIBUTE_STRING, .text = text };
}

static struct attribute expression_value(struct library *library, Dwarf_Attribute raw)
{
    Dwarf_Unsigned size;
    Dwarf_Ptr data;
    if (!library_ok(library, dwarf_formexprloc(raw, &size, &data, &library->error)))
        return unreadable;
    return (struct attribute){ .kind = ATTRIBUTE_BLOCK, .block = { data, size } };
}

static struct attribute block_value(struct library *library, Dwarf_Attribute raw)
{
    Dwarf_Block *block;
    if (!library_ok(library, dwarf_formblock(raw, &block, &library->error)))
        return unreadable;
    struct bytes bytes = { block->bl_data, block->bl_len };
    dwarf_dealloc(library->debug, block, DW_DLA_BLOCK);
    return (struct attribute){ .kind = ATTRIBUTE_BLOCK, .block = bytes };
}

static struct attribute wide_value(struct reader *reader, Dwarf_Attribute raw)
{
    Dwarf_Form_Data16 *data = ARENA_NEW(&reader->arena, Dwarf_Form_Data16);
    if (!library_ok(&reader->library, dwarf_formdata16(raw, data, &reader->library.error)))
        return unreadable;
    return (struct attribute){ .kind = ATTRIBUTE_BLOCK, .block = { data->fd_data, sizeof(*data) } };
}

static struct attribute signature_value(struct reader *reader, Dwarf_Attribute raw)
{
    Dwarf_Sig8 signature;
    if (!library_ok(&reader->library, dwarf_formsig8(raw, &signature, &reader->library.error)))
        return unreadable;
    uint64_t key;
    memcpy(&key, &signature, sizeof(key));
    const uint64_t *id = map_get(&reader->signatures, key);
    return id ? (struct attribute){ .kind = ATTRIBUTE_REFERENCE, .number = *id } : unreadable;
}

static struct attribute local_reference(struct unit *unit, Dwarf_Attribute raw)
{
    struct attribute value =
        number_value(&unit->reader->library, raw, dwarf_global_formref, ATTRIBUTE_REFERENCE);
    if (value.kind == ATTRIBUTE_REFERENCE)
        value.number |= unit->start & IN_TYPES_SECTION;
    return value;
}

static struct attribute value_of(struct unit *unit, Dwarf_Attribute raw, unsigned form)
{
    struct library *library = &unit->reader->library;
    switch (form) {
    case DW_FORM_data1:
    case DW_FORM_data2:
    case DW_FORM_data4:
    case DW_FORM_data8:
    case DW_FORM_udata:
        return number_value(library, raw, dwarf_formudata, ATTRIBUTE_CONSTANT);
    case DW_FORM_sdata:
    case DW_FORM_implicit_const:
        return signed_value(library, raw);
    case DW_FORM_data16:
        return wide_value(unit->reader, raw);
    case DW_FORM_flag:
    case DW_FORM_flag_present:
        return flag_value(library, raw);
    case DW_FORM_addr:
    case DW_FORM_addrx:
    case DW_FORM_addrx1 ... DW_FORM_addrx4:
        return number_value(library, raw, dwarf_formaddr, ATTRIBUTE_ADDRESS);
    case DW_FORM_ref1 ... DW_FORM_ref_udata:
        return local_reference(unit, raw);
    case DW_FORM_ref_addr:
        return number_value(library, raw, dwarf_global_formref, ATTRIBUTE_REFERENCE);
    case DW_FORM_ref_sig8:
        return signature_value(unit->reader, raw);
    case DW_FORM_sec_offset:
        return number_value(library, raw, dwarf_global_formref, ATTRIBUTE_OFFSET);
    case DW_FORM_loclistx:
    case DW_FORM_rnglistx:
        return number_value(library, raw, dwarf_formudata, ATTRIBUTE_LIST_INDEX);
    case DW_FORM_string:
    case DW_FORM_strp:
    case DW_FORM_line_strp:
    case DW_FORM_strx:
    case DW_FORM_strx1 ... DW_FORM_strx4:
        return string_value(library, raw);
    case DW_FORM_exprloc:
        return expression_value(library, raw);
    case DW_FORM_block:
    case DW_FORM_block1:
    case DW_FORM_block2:
    case DW_FORM_block4:
        return block_value(library, raw);
    default:
        return unreadable;
    }
}

struct attribute die_attribute(const struct die *die, unsigned name)
{
    if (!die->handle)
        return (struct attribute){ 0 };
    struct library *library = library_of(die);
    Dwarf_Attribute raw;
    int status = dwarf_attr(die->handle, (Dwarf_Half)name, &raw, &library->error);
    struct attribute value = { status == DW_DLV_ERROR ? ATTRIBUTE_UNREADABLE : ATTRIBUTE_ABSENT,
                               .unit = die->unit };
    if (!library_ok(library, status))
        return value;
    Dwarf_Half form = 0;
    library_ok(library, dwarf_whatform(raw, &form, &library->error));
    value = value_of(die->unit, raw, form);
    value.unit = die->unit;
    dwarf_dealloc_attribute(raw);
    return value;
}

bool die_has(const struct die *die, unsigned name)
{
    return die_attribute(die, name).kind != ATTRIBUTE_ABSENT;
}

static struct attribute inherited_within(const struct die *die, unsigned name, unsigned steps)
{
    struct attribute value = die_attribute(die, name);
    if (value.kind != ATTRIBUTE_ABSENT || !steps)
        return value;
    struct attribute link = die_attribute(die, DW_AT_abstract_origin);
    if (link.kind == ATTRIBUTE_ABSENT)
        link = die_attribute(die, DW_AT_specification);
    if (link.kind == ATTRIBUTE_ABSENT)
        return value;
    AUTO_DIE struct die ancestor = die_follow(link);
    if (!ancestor.handle)
        return (struct attribute){ .kind = ATTRIBUTE_UNREADABLE, .unit = die->unit };
    return inherited_within(&ancestor, name, steps - 1);
}

struct attribute die_inherited(const struct die *die, unsigned name)
{
    return inherited_within(die, name, LONGEST_INHERITANCE);
}

const char *die_name(const struct die *die)
{
    const char *name = die_inherited(die, DW_AT_name).text;
    return name && *name ? name : NULL;
}
