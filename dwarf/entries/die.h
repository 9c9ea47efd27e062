// Goes from DIE to DIE: by id, to children, along references, and to those that it inherits from.
#pragma once
#include "dwarf/entries/attribute.h"

// Declares `child` as each child of `parent` in turn.
#define die_each_child(child, parent)                                                              \
    for (struct die child = die_first_child(parent); (child).handle; die_advance(&(child)))

struct die die_open(struct reader *reader, uint64_t id);
struct die die_in_unit(struct unit *unit, uint64_t id);

struct die die_first_child(const struct die *parent);
void die_advance(struct die *die); // to its next sibling

// The DIE that an attribute refers to.
struct die die_follow(struct attribute reference);

// As die_attribute(), but also looks behind DW_AT_abstract_origin and DW_AT_specification.
struct attribute die_inherited(const struct die *die, unsigned name);

// What a DIE inherits from: its DW_AT_abstract_origin, or else its DW_AT_specification.
struct attribute die_ancestor(const struct die *die);
// Inherited. NULL if it has none.
const char *die_name(const struct die *die);

// A struct, class or union.
static inline bool die_is_class(const struct die *die)
{
    return die->tag == DW_TAG_structure_type || die->tag == DW_TAG_class_type ||
           die->tag == DW_TAG_union_type;
}
