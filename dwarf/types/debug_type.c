// The cache of types, and those that only refer to another: pointers, typedefs and qualifiers.
#include "dwarf/types/type_reader.h"

#include "base/alloc.h"
#include "dwarf/names/type_name.h"
#include "dwarf/types/definitions.h"

enum { DEEPEST_TYPE = 128, POINTER_SIZE = 8 };

// Keys of the cache that are no DIE's id, because a unit's header comes first.
enum { VOID_KEY, UNKNOWN_KEY };

// In a key: the type as `this` has it.
#define AS_THIS ((uint64_t)1 << 55)

struct debug_pointee {
    struct reader *reader;
    uint64_t id;               // of the DIE of the pointer or struct
    struct debug_type *target; // NULL until it is asked for
    struct debug_type *blind;  // likewise; see debug_type_without_target()
};

// Every debug_type is the first member of one of these.
struct nested_type {
    struct debug_type type;
    unsigned levels; // of members and elements inside it
};

struct debug_type *type_new(struct reader *reader, enum debug_type_kind kind, const char *name)
{
    struct debug_type *type = &ARENA_NEW(&reader->arena, struct nested_type)->type;
    type->kind = kind;
    type->name = name;
    type->plain = type;
    return type;
}

bool type_nest(struct debug_type *whole, const struct debug_type *part)
{
    struct nested_type *outer = (struct nested_type *)whole;
    unsigned levels = ((const struct nested_type *)part)->levels + 1;
    if (levels > DEEPEST_TYPE)
        return false;
    outer->levels = MAX(outer->levels, levels);
    return true;
}

static struct debug_type *shared_type(struct reader *reader, uint64_t key)
{
    struct debug_type *type = map_get(&reader->types, key);
    if (!type) {
        type = key == VOID_KEY ? type_new(reader, DEBUG_VOID, "void")
                               : type_new(reader, DEBUG_OPAQUE, "?");
        map_put(&reader->types, key, type);
    }
    return type;
}

static void read_alias(const struct die *die, struct debug_type *type)
{
    const char *name = type->name;
    *(struct nested_type *)type = *(const struct nested_type *)die_type(die);
    // What `auto` gets may be a typedef of the library's own.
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
    // Only C and its relatives count on from a pointer.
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
        return shared_type(reader, UNKNOWN_KEY);
    struct attribute signature = die_attribute(&die, DW_AT_signature);
    if (signature.kind == ATTRIBUTE_REFERENCE)
        return debug_type_at(reader, signature.number);
    uint64_t definition = die_has(&die, DW_AT_declaration) ? find_definition(&die) : 0;
    return definition ? debug_type_at(reader, definition) : read_type(&die);
}

struct debug_type *debug_type_at(struct reader *reader, uint64_t id)
{
    if (id <= UNKNOWN_KEY || reader->type_depth >= DEEPEST_TYPE)
        return shared_type(reader, UNKNOWN_KEY);
    struct debug_type *type = map_get(&reader->types, id);
    if (type)
        return type;
    // Pointers are not followed here, so only a type that claims to contain itself finds this.
    map_put(&reader->types, id, shared_type(reader, UNKNOWN_KEY));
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
    return shared_type(reader, type.kind == ATTRIBUTE_ABSENT ? VOID_KEY : UNKNOWN_KEY);
}

// A declaration may say `auto`. Its definition then names the real type, unless that is void.
struct debug_type *die_result_type(const struct die *function)
{
    struct debug_type *type = die_type(function);
    bool is_deduced = strcmp(type->name, "auto") == 0 || strcmp(type->name, "decltype(auto)") == 0;
    return is_deduced && type->kind == DEBUG_OPAQUE ? type_void(function->unit->reader) : type;
}

struct debug_type *type_void(struct reader *reader)
{
    return shared_type(reader, VOID_KEY);
}

struct debug_type *debug_type_target(struct debug_type *pointer)
{
    struct debug_pointee *pointee = pointer->pointee;
    if (!pointee->target) {
        struct die die = die_open(pointee->reader, pointee->id);
        pointee->target = die.handle ? die_type(&die) : shared_type(pointee->reader, UNKNOWN_KEY);
    }
    return pointee->target;
}

struct debug_type *type_pointer_to(struct reader *reader, const char *name,
                                   struct debug_type *target)
{
    struct debug_type *type = type_new(reader, DEBUG_POINTER, name);
    type->size = POINTER_SIZE;
    type->pointee = ARENA_NEW(&reader->arena, struct debug_pointee);
    *type->pointee = (struct debug_pointee){ .reader = reader, .target = target };
    return type;
}

static struct debug_type *find_argument(const struct die *parent, size_t *left)
{
    die_each_child(child, parent)
    {
        struct debug_type *found = NULL;
        if (child.tag == DW_TAG_GNU_template_parameter_pack && parent->tag != child.tag)
            found = find_argument(&child, left);
        else if (child.tag == DW_TAG_template_type_parameter && (*left)-- == 0)
            found = die_type(&child);
        if (found)
            return found;
    }
    return NULL;
}

struct debug_type *debug_type_argument(const struct debug_type *type, size_t index)
{
    if (!type->pointee)
        return NULL;
    struct die die = die_open(type->pointee->reader, type->pointee->id);
    return find_argument(&die, &index);
}

struct debug_type *debug_type_of_vtable(const struct debug_type *vtable)
{
    if (!vtable->pointee)
        return NULL;
    struct die die = die_open(vtable->pointee->reader, vtable->pointee->id);
    struct attribute owner = die_attribute(&die, DW_AT_containing_type);
    return owner.kind == ATTRIBUTE_REFERENCE ? debug_type_at(vtable->pointee->reader, owner.number)
                                             : NULL;
}

struct debug_type *type_with_opaque_target(struct debug_type *pointer)
{
    struct reader *reader = pointer->pointee->reader;
    struct debug_type *copy = type_new(reader, DEBUG_POINTER, pointer->name);
    copy->size = pointer->size;
    copy->is_const = pointer->is_const;
    copy->pointee = arena_copy(&reader->arena, pointer->pointee, sizeof(*copy->pointee));
    copy->pointee->target = type_new(reader, DEBUG_OPAQUE, debug_type_target(pointer)->name);
    return copy;
}

struct debug_type *debug_type_without_target(struct debug_type *pointer)
{
    if (!pointer->pointee->blind)
        pointer->pointee->blind = type_with_opaque_target(pointer->plain);
    return pointer->pointee->blind;
}
