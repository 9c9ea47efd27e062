#include "dwarf/types/class_passing.h"

enum { DEFAULTED_IN_CLASS = 1, MOST_ALIASES = 8, LARGEST_IN_REGISTERS = 16 };

static bool leads_to(const struct die *die, uint64_t class_id, unsigned steps, bool is_referred_to)
{
    struct die type = die_follow(die_attribute(die, DW_AT_type));
    if (type.id == class_id)
        return is_referred_to;
    bool is_reference =
        type.tag == DW_TAG_reference_type || type.tag == DW_TAG_rvalue_reference_type;
    bool is_alias = type.tag == DW_TAG_const_type || type.tag == DW_TAG_volatile_type ||
                    type.tag == DW_TAG_typedef;
    return steps && (is_reference || is_alias) &&
           leads_to(&type, class_id, steps - 1, is_referred_to || is_reference);
}

static bool copies_or_moves(const struct die *method, const struct die *owner)
{
    const char *name = die_name(method), *class_name = die_name(owner);
    size_t length = class_name ? strcspn(class_name, "<") : 0;
    if (!name || !length || strlen(name) != length || strncmp(name, class_name, length) != 0)
        return false;
    die_each_child(parameter, method)
    {
        if (parameter.tag == DW_TAG_formal_parameter &&
            !die_attribute(&parameter, DW_AT_artificial).number)
            return leads_to(&parameter, owner->id, MOST_ALIASES, false);
    }
    return false;
}

static size_t parameter_count(const struct die *method)
{
    size_t count = 0;
    die_each_child(child, method)
    {
        count +=
            child.tag == DW_TAG_formal_parameter && !die_attribute(&child, DW_AT_artificial).number;
    }
    return count;
}

// A constructor with further parameters copies only if they have defaults, which DWARF leaves out.
static bool has_own_ways(const struct die *die, bool *may_have)
{
    bool has_deleted = false, has_usable = false;
    die_each_child(method, die)
    {
        const char *name = method.tag == DW_TAG_subprogram ? die_name(&method) : NULL;
        if (!name || die_attribute(&method, DW_AT_artificial).number ||
            (name[0] != '~' && !copies_or_moves(&method, die)))
            continue;
        if (parameter_count(&method) > 1) {
            *may_have = true;
            continue;
        }
        bool is_deleted = die_attribute(&method, DW_AT_deleted).number;
        if (!is_deleted && die_attribute(&method, DW_AT_defaulted).number != DEFAULTED_IN_CLASS)
            return true;
        has_deleted |= name[0] != '~' && is_deleted;
        has_usable |= name[0] != '~' && !is_deleted;
    }
    return has_deleted && !has_usable;
}

static bool has_part_passed_by_reference(const struct debug_type *type)
{
    for (size_t i = 0; i < type->member_count; i++) {
        const struct debug_type *part = type->members[i].type;
        while (part->kind == DEBUG_ARRAY)
            part = part->element;
        if (part->is_passed_by_reference)
            return true;
    }
    return false;
}

void read_class_passing(const struct die *die, struct debug_type *type)
{
    struct attribute stated = die_attribute(die, DW_AT_calling_convention);
    if (stated.kind == ATTRIBUTE_CONSTANT) {
        type->is_passed_by_reference = stated.number == DW_CC_pass_by_reference;
        return;
    }
    bool may_be = false;
    type->is_passed_by_reference =
        type->is_polymorphic || has_part_passed_by_reference(type) || has_own_ways(die, &may_be);
    type->passing_is_unknown =
        may_be && !type->is_passed_by_reference && type->size <= LARGEST_IN_REGISTERS;
}
