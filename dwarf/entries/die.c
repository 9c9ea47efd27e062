#include "dwarf/entries/die.h"

enum { LONGEST_INHERITANCE = 8 };

static struct byte_reader bytes_at(const struct unit *unit, uint64_t id)
{
    return bytes_from(unit->bytes, id - unit->start);
}

static uint64_t id_at(const struct unit *unit, const struct byte_reader *in)
{
    return unit->start + unit->bytes.size - in->left;
}

// Its `handle` is NULL at the zero that ends a list of children.
static inline struct die read_die(struct unit *unit, struct byte_reader *in, uint64_t parent)
{
    struct die die = { .unit = unit, .id = id_at(unit, in), .parent = parent };
    uint64_t code = read_uleb(in);
    die.handle = code ? abbreviation_find(unit->abbreviations, code) : NULL;
    die.fields = *in;
    if (die.handle)
        die.tag = die.handle->tag;
    else if (code)
        read_fail(in);
    return die;
}

static inline struct byte_reader behind_fields(const struct die *die)
{
    struct byte_reader in = die->fields;
    if (die->handle->size != SIZE_VARIES)
        read_bytes(&in, (uint64_t)die->handle->size);
    else
        for (size_t i = 0; i < die->handle->field_count; i++)
            field_skip(&in, &die->handle->fields[i], unit_format_of(die->unit));
    return in;
}

// The id behind its children if that is known without reading them, or else 0.
static uint64_t known_end(const struct die *die)
{
    if (die->unit->last_parent == die->id)
        return die->unit->last_parent_end;
    if (!die->handle->has_sibling)
        return 0;
    struct attribute sibling = die_attribute(die, DW_AT_sibling);
    // A damaged reference that points backwards would make the reader loop.
    return sibling.kind == ATTRIBUTE_REFERENCE && sibling.number > die->id ? sibling.number : 0;
}

static struct byte_reader behind_children(const struct die *die)
{
    size_t depth = 0;
    for (struct die at = *die;;) {
        uint64_t end = at.handle && at.handle->has_children ? known_end(&at) : 0;
        struct byte_reader in = at.fields;
        if (end) {
            in = bytes_at(die->unit, end);
        } else if (at.handle) {
            in = behind_fields(&at);
            depth += at.handle->has_children;
        } else {
            depth--;
        }
        if (!depth)
            return in;
        at = read_die(die->unit, &in, 0);
        if (in.failed)
            return in;
    }
}

static struct die read_child(struct unit *unit, struct byte_reader in, uint64_t parent)
{
    struct die child = read_die(unit, &in, parent);
    if (child.handle)
        return child;
    if (!in.failed) {
        unit->last_parent = parent;
        unit->last_parent_end = id_at(unit, &in);
    }
    return (struct die){ 0 };
}

struct die die_in_unit(struct unit *unit, uint64_t id)
{
    struct byte_reader in = bytes_at(unit, id);
    struct die die = read_die(unit, &in, 0);
    return die.handle ? die : (struct die){ 0 };
}

struct die die_open(struct reader *reader, uint64_t id)
{
    struct unit *unit = reader_unit_at(reader, id);
    return unit ? die_in_unit(unit, id) : (struct die){ 0 };
}

struct die die_first_child(const struct die *parent)
{
    if (!parent->handle || !parent->handle->has_children)
        return (struct die){ 0 };
    return read_child(parent->unit, behind_fields(parent), parent->id);
}

void die_advance(struct die *die)
{
    *die =
        read_child(die->unit, die->handle->has_children ? behind_children(die) : behind_fields(die),
                   die->parent);
}

struct die die_follow(struct attribute reference)
{
    if (reference.kind != ATTRIBUTE_REFERENCE)
        return (struct die){ 0 };
    struct unit *unit = reference.unit;
    if (reference.number >= unit->root && reference.number - unit->start < unit->bytes.size)
        return die_in_unit(unit, reference.number);
    return die_open(unit->reader, reference.number);
}

struct attribute die_ancestor(const struct die *die)
{
    struct attribute origin = die_attribute(die, DW_AT_abstract_origin);
    return origin.kind != ATTRIBUTE_ABSENT ? origin : die_attribute(die, DW_AT_specification);
}

static struct attribute inherited_within(const struct die *die, unsigned name, unsigned steps)
{
    struct attribute value = die_attribute(die, name);
    if (value.kind != ATTRIBUTE_ABSENT || !steps)
        return value;
    struct attribute link = die_ancestor(die);
    if (link.kind == ATTRIBUTE_ABSENT)
        return value;
    struct die ancestor = die_follow(link);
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
