// C++'s pointers to members, as types that name the member.
#include "dwarf/types/type_reader.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dwarf/locations/die_location.h"
#include "dwarf/names/type_name.h"
#include "dwarf/types/definitions.h"

#include <string.h>

enum { WORD = 8, MOST_CLASSES = 256 };

// A data member at an offset, or a virtual method of the base at an offset.
struct named_member {
    const char *name;
    uint64_t offset, slot;
};

// The class is read by its DIEs, since it may be the very one that holds the pointer.
struct member_search {
    struct reader *reader;
    const char *type_name; // of the data members that are wanted; NULL for virtual methods
    unsigned classes;
    VECTOR(struct named_member) found;
};

static struct die without_aliases(struct attribute reference)
{
    enum { MOST_ALIASES = 8 };
    struct die die = die_follow(reference);
    for (int i = 0;
         i < MOST_ALIASES && (die.tag == DW_TAG_typedef || die.tag == DW_TAG_const_type ||
                              die.tag == DW_TAG_volatile_type);
         i++)
        die = die_follow(die_attribute(&die, DW_AT_type));
    return die;
}

static struct die class_behind(struct attribute reference)
{
    struct die die = without_aliases(reference);
    if (die_has(&die, DW_AT_signature))
        return die_follow(die_attribute(&die, DW_AT_signature));
    uint64_t definition = die_has(&die, DW_AT_declaration) ? find_definition(&die) : 0;
    return definition ? die_open(die.unit->reader, definition) : die;
}

static bool read_slot(const struct die *method, uint64_t *slot)
{
    struct location_list place =
        attribute_as_number(die_attribute(method, DW_AT_vtable_elem_location), 0);
    const struct expression *number = place.count == 1 ? &place.locations->parts->expression : NULL;
    if (!number || number->count != 1 || number->operations->kind != OPERATION_CONSTANT)
        return false;
    *slot = number->operations->operand;
    return true;
}

static bool is_wanted(const struct member_search *search, const struct die *member,
                      struct named_member *named)
{
    if (!search->type_name)
        return member->tag == DW_TAG_subprogram && die_name(member)[0] != '~' &&
               read_slot(member, &named->slot);
    struct attribute place = die_attribute(member, DW_AT_data_member_location);
    if (member->tag != DW_TAG_member || place.kind != ATTRIBUTE_CONSTANT ||
        die_has(member, DW_AT_bit_size) || die_attribute(member, DW_AT_artificial).number)
        return false;
    named->offset += place.number;
    struct die type = without_aliases(die_attribute(member, DW_AT_type));
    return type.handle && strcmp(type_name(&type, 0), search->type_name) == 0;
}

// A class comes before its bases, so an override is found before what it overrides.
static void search_class(struct member_search *search, const struct die *class, uint64_t offset)
{
    if (!class->handle || search->classes++ >= MOST_CLASSES)
        return;
    die_each_child(child, class)
    {
        struct named_member named = { .offset = offset };
        if (!die_name(&child) || !is_wanted(search, &child, &named))
            continue;
        AUTO_FREE char *name = alloc_format("%s%s::%s", search->type_name ? "&" : "",
                                            type_name(class, 0), die_name(&child));
        named.name = arena_string(&search->reader->arena, name);
        vector_push(&search->found, named);
    }
    die_each_child(child, class)
    {
        struct attribute place = die_attribute(&child, DW_AT_data_member_location);
        if (child.tag != DW_TAG_inheritance || place.kind != ATTRIBUTE_CONSTANT)
            continue;
        struct die base = class_behind(die_attribute(&child, DW_AT_type));
        search_class(search, &base, offset + place.number);
    }
}

// It holds the member's offset, or -1 if it is null.
static void read_data_pointer(const struct member_search *search, struct debug_type *type)
{
    struct debug_enumerator *list =
        arena_zeroed(&search->reader->arena, search->found.count + 1, sizeof(*list));
    list[type->enumerator_count++] = (struct debug_enumerator){ "NULL", UINT64_MAX };
    vector_each(member, &search->found)
        list[type->enumerator_count++] = (struct debug_enumerator){ member->name, member->offset };
    type->kind = DEBUG_ENUM;
    type->size = WORD;
    type->is_signed = true;
    type->enumerators = list;
}

static struct debug_type *choice_by_word(struct reader *reader, struct debug_type *type,
                                         uint64_t offset, size_t most_members)
{
    struct debug_member tag = { "", type_new(reader, DEBUG_UNSIGNED, "size_t"), .offset = offset };
    tag.type->size = WORD;
    type->kind = DEBUG_VARIANT;
    type->size = 2ULL * WORD;
    type->tag = arena_copy(&reader->arena, &tag, sizeof(tag));
    type->members = arena_zeroed(&reader->arena, most_members, sizeof(*type->members));
    return type;
}

// The member with this tag, which has no type yet if it is new.
static struct debug_member *choice_for(struct debug_type *choice, uint64_t tag)
{
    struct debug_member *member = (struct debug_member *)choice->members;
    while (member < choice->members + choice->member_count && member->tag != tag)
        member++;
    if (!member->type) {
        *member = (struct debug_member){ "", .has_tag = true, .tag = tag };
        choice->member_count++;
    }
    return member;
}

// It holds a function's address, or one more than an offset in the vtable; then the offset of the
// base that the method belongs to.
static void read_method_pointer(const struct member_search *search, const struct die *die,
                                struct debug_type *type)
{
    struct reader *reader = search->reader;
    size_t room = search->found.count + 1;
    choice_by_word(reader, type, 0, room);
    vector_each(method, &search->found) {
        struct debug_member *slot = choice_for(type, method->slot * WORD + 1);
        if (!slot->type)
            slot->type =
                choice_by_word(reader, type_new(reader, DEBUG_OPAQUE, type->name), WORD, room);
        struct debug_member *base = choice_for(slot->type, method->offset);
        if (!base->type) {
            base->name = method->name;
            base->type = type_new(reader, DEBUG_STRUCT, type->name);
        }
    }
    ((struct debug_member *)type->members)[type->member_count++] =
        (struct debug_member){ "", .type = type_pointer_to(reader, type->name, die_type(die)) };
}

void read_member_pointer_type(const struct die *die, struct debug_type *type)
{
    struct die class = class_behind(die_attribute(die, DW_AT_containing_type));
    struct die target = without_aliases(die_attribute(die, DW_AT_type));
    bool is_method = target.tag == DW_TAG_subroutine_type;
    if (!target.handle)
        return;
    struct member_search search = { die->unit->reader,
                                    .type_name = is_method ? NULL : type_name(&target, 0) };
    search_class(&search, &class, 0);
    if (is_method)
        read_method_pointer(&search, die, type);
    else
        read_data_pointer(&search, type);
    vector_free(&search.found);
}
