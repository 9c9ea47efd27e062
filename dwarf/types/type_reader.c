// The cache of types, and those that only refer to another: pointers, typedefs and qualifiers.
#include "dwarf/types/type_reader.h"

#include "base/alloc.h"
#include "dwarf/names/type_name.h"
#include "dwarf/types/definitions.h"
#include "dwarf/types/representation.h"

// In a key: the type as `this` has it.
#define AS_THIS ((uint64_t)1 << 55)

static void read_alias(const struct die *die, struct debug_type *type)
{
    const char *name = type->name;
    type_assign(type, die_type(die));
    // `auto` may resolve to an internal typedef of libstdc++, whose name would mean nothing to the
    // user.
    if (die->tag != DW_TAG_typedef || strncmp(name, "std::_", strlen("std::_")) != 0)
        type->name = name;
    type->is_const |= die->tag == DW_TAG_const_type;
}

static void keep_die(const struct die *die, struct debug_type *type)
{
    type->pointee = ARENA_NEW(&die->unit->reader->arena, struct debug_pointee);
    *type->pointee = (struct debug_pointee){ .reader = die->unit->reader, .id = die->id };
}

static void read_pointer(const struct die *die, struct debug_type *type)
{
    if (type->size && type->size != POINTER_SIZE)
        return;
    type->kind = DEBUG_POINTER;
    type->size = POINTER_SIZE;
    // Only where there is pointer arithmetic may an array lie behind a pointer.
    bool may_count =
        die->unit->is_c || die->unit->is_cpp || (type->is_rust && type->name[0] == '*');
    type->points_to_one = die->tag != DW_TAG_pointer_type || !may_count;
    keep_die(die, type);
}

static struct debug_type *read_type(const struct die *die)
{
    struct debug_type *type = type_new(die->unit->reader, DEBUG_OPAQUE, type_name(die, 0));
    struct attribute size = die_attribute(die, DW_AT_byte_size);
    if (size.kind == ATTRIBUTE_CONSTANT && !size.is_negative)
        type->size = size.number;
    type->is_rust = die->unit->is_rust;
    switch (has_unknown_representation(die) ? 0 : die->tag) {
    case DW_TAG_base_type:
        read_base_type(die, type);
        break;
    case DW_TAG_enumeration_type:
        read_enum_type(die, type);
        break;
    case DW_TAG_subrange_type:
        read_subrange_type(die, type);
        break;
    case DW_TAG_ptr_to_member_type:
        read_member_pointer_type(die, type);
        break;
    case DW_TAG_string_type:
        read_string_type(die, type);
        break;
    case DW_TAG_array_type:
        read_array_type(die, type);
        break;
    case DW_TAG_structure_type:
    case DW_TAG_class_type:
    case DW_TAG_union_type:
        keep_die(die, type);
        read_struct_type(die, type);
        break;
    case DW_TAG_unspecified_type:
        if (strstr(type->name, "nullptr"))
            read_pointer(die, type);
        break;
    case DW_TAG_pointer_type:
    case DW_TAG_reference_type:
    case DW_TAG_rvalue_reference_type:
        read_pointer(die, type);
        break;
    case DW_TAG_typedef:
    case DW_TAG_const_type:
    case DW_TAG_volatile_type:
    case DW_TAG_restrict_type:
    case DW_TAG_immutable_type:
    case DW_TAG_atomic_type:
        read_alias(die, type);
        break;
    case DW_TAG_subroutine_type:
        type->kind = DEBUG_FUNCTION;
        break;
    default:
        break;
    }
    return die_is_big_endian(die) ? type_as_big_endian(die->unit->reader, type) : type;
}

// A DIE may only stand in for the definition, which is in a type unit or another source file.
static struct debug_type *read_defined_type(struct reader *reader, uint64_t id)
{
    struct die die = die_open(reader, id);
    if (!die.handle)
        return type_unknown(reader);
    struct attribute signature = die_attribute(&die, DW_AT_signature);
    if (signature.kind == ATTRIBUTE_REFERENCE)
        return debug_type_at(reader, signature.number);
    uint64_t definition = die_has(&die, DW_AT_declaration) ? find_definition(&die) : 0;
    return definition ? debug_type_at(reader, definition) : read_type(&die);
}

struct debug_type *debug_type_at(struct reader *reader, uint64_t id)
{
    if (id <= UNKNOWN_KEY || reader->type_depth >= DEEPEST_TYPE)
        return type_unknown(reader);
    struct debug_type *type = map_get(&reader->types, id);
    if (type)
        return type;
    // Pointers are not followed here, so only a type that claims to contain itself finds this.
    map_put(&reader->types, id, type_unknown(reader));
    reader->type_depth++;
    type = read_defined_type(reader, id);
    reader->type_depth--;
    map_put(&reader->types, id, type);
    return type;
}

static struct debug_type *as_this(struct reader *reader, uint64_t id)
{
    struct debug_type *copy = map_get(&reader->types, id | AS_THIS),
                      *type = debug_type_at(reader, id);
    if (copy || type->kind != DEBUG_POINTER)
        return copy ? copy : type;
    copy = type_new(reader, DEBUG_POINTER, type->name);
    *copy = *type;
    copy->plain = copy;
    copy->points_to_one = true;
    map_put(&reader->types, id | AS_THIS, copy);
    return copy;
}

struct debug_type *die_type(const struct die *die)
{
    struct reader *reader = die->unit->reader;
    struct attribute type = die_inherited(die, DW_AT_type);
    bool is_this = die->tag == DW_TAG_formal_parameter && !die->unit->is_c &&
                   die_inherited(die, DW_AT_artificial).number;
    bool is_object = die->tag == DW_TAG_variable || die->tag == DW_TAG_formal_parameter ||
                     die->tag == DW_TAG_member;
    if (type.kind == ATTRIBUTE_REFERENCE && is_object && die_is_big_endian(die))
        return type_as_big_endian(reader, debug_type_at(reader, type.number));
    if (type.kind == ATTRIBUTE_REFERENCE)
        return is_this ? as_this(reader, type.number) : debug_type_at(reader, type.number);
    return type.kind == ATTRIBUTE_ABSENT ? type_void(reader) : type_unknown(reader);
}

// A declaration may say `auto`. Its definition then names the real type, unless that is void.
struct debug_type *die_result_type(const struct die *function)
{
    struct debug_type *type = die_type(function);
    bool is_deduced = strcmp(type->name, "auto") == 0 || strcmp(type->name, "decltype(auto)") == 0;
    return is_deduced && type->kind == DEBUG_OPAQUE ? type_void(function->unit->reader) : type;
}
