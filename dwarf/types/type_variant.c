// Rust's enums with data. Each variant is a struct of the whole enum's size.
#include "dwarf/types/type_reader.h"

#include "base/alloc.h"
#include "base/guard.h"

static const struct debug_member *read_tag(const struct die *part, const struct debug_type *type)
{
    struct die die = die_follow(die_attribute(part, DW_AT_discr));
    struct debug_member tag;
    if (!die.handle || !read_member(&die, type->size, &tag) ||
        (tag.type->kind != DEBUG_SIGNED && tag.type->kind != DEBUG_UNSIGNED))
        return NULL;
    return arena_copy(&part->unit->reader->arena, &tag, sizeof(tag));
}

// Returns false if the tag does not fit 64 bits.
static bool read_tag_value(const struct die *variant, const struct debug_member *tag,
                           struct debug_member *member)
{
    struct attribute value = die_attribute(variant, DW_AT_discr_value);
    member->has_tag = tag && value.kind != ATTRIBUTE_ABSENT;
    member->tag = value.number;
    if (value.kind == ATTRIBUTE_BLOCK) {
        memcpy(&member->tag, value.block.data, MIN(value.block.size, sizeof(member->tag)));
        for (size_t i = sizeof(member->tag); i < value.block.size; i++)
            if (value.block.data[i])
                return false;
    }
    if (tag && tag->type->size < sizeof(member->tag))
        member->tag &= ((uint64_t)1 << tag->type->size * 8) - 1;
    return true;
}

static bool read_variant(const struct die *variant, struct debug_type *type,
                         struct debug_member *member)
{
    struct die only = die_first_child(variant);
    if (only.tag != DW_TAG_member || !read_member(&only, type->size, member) || !member->name ||
        member->type->kind != DEBUG_STRUCT || !type_nest(type, member->type))
        return false;
    AUTO_FREE char *name = alloc_format("%s::%s", type->name, member->name);
    member->type->name = arena_string(&variant->unit->reader->arena, name);
    return read_tag_value(variant, type->tag, member);
}

// An enum without variants has no value, and neither has anything that holds one.
static bool can_exist(const struct debug_type *type)
{
    for (size_t i = 0; type->kind == DEBUG_STRUCT && i < type->member_count; i++)
        if (!can_exist(type->members[i].type))
            return false;
    return !(type->kind == DEBUG_VARIANT && !type->member_count) && strcmp(type->name, "!") != 0;
}

void read_variant_part(const struct die *part, struct debug_type *type)
{
    VECTOR(struct debug_member) members = { 0 };
    type->tag = read_tag(part, type);
    bool is_understood = type->is_rust; // other languages have members beside the variants
    die_each_child(child, part)
    {
        struct debug_member member;
        if (child.tag != DW_TAG_variant)
            continue;
        if (!type->is_rust || die_has(&child, DW_AT_discr_list) ||
            !read_variant(&child, type, &member))
            is_understood = false;
        else if (can_exist(member.type))
            vector_push(&members, member);
    }
    is_understood &= type->tag || !die_has(part, DW_AT_discr);
    type->kind = is_understood ? DEBUG_VARIANT : DEBUG_OPAQUE;
    type->members = READER_KEEP(part->unit->reader, &members);
    type->member_count = is_understood ? members.count : 0;
    vector_free(&members);
}
