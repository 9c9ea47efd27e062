#include "model/value_path.h"

#include "base/buffer.h"
#include "base/c_spelling.h"
#include "base/utf8.h"
#include "model/extent.h"
#include "model/value_compare.h"

#include <string.h>

void value_path_text(struct buffer *out, const struct value_path *path, size_t count)
{
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, path->root);
    for (const struct path_hop *hop = path->hops; hop < path->hops + count; hop++) {
        if (hop->kind == HOP_TARGET)
            c_spell_target(&text);
        else if (hop->kind == HOP_INDEX)
            c_spell_index(&text, &(int64_t){ (int64_t)hop->index });
        else
            c_spell_member(&text, hop->member);
    }
    utf8_add_printable(out, text.bytes, text.size);
}

static bool fields_overlap(const struct field *first, const struct field *second)
{
    return first->type && second->offset < first->offset + first->type->size;
}

struct extent_in_memory text_extent(const struct value *value)
{
    enum { CONTINUATION = 0x80, BEYOND_16_BITS = 0xf0 };
    uint64_t address = value->unit_size ? value->block : value->address, units = 1;
    if (value->kind != VALUE_STRING || !address)
        return (struct extent_in_memory){ 0 };
    if (!value->unit_size)
        return (struct extent_in_memory){ address, value->count + units };
    for (uint32_t i = 0; i < value->count; i++) {
        uint8_t byte = (uint8_t)value->text[i];
        units +=
            ((byte & 0xc0) != CONTINUATION) + (byte >= BEYOND_16_BITS && value->unit_size == 2);
    }
    return (struct extent_in_memory){ address, units * value->unit_size };
}

struct located located_item(struct located whole, uint32_t index)
{
    const struct value *value = whole.value;
    struct located item = { &value->items[index], 0, whole.overlay };
    if (value->kind == VALUE_REFERENCE)
        return (struct located){ value->items, value->address, NULL };
    if (item.value->place)
        return (struct located){ item.value, item.value->place, NULL };
    whole.address = located_address(whole);
    if (value->kind == VALUE_SEQUENCE && value->type && value->type->size &&
        value->type->kind != TYPE_ARRAY)
        whole.address = value->block; // a container
    if (!whole.address || !item.value->type || !item.value->type->size)
        return item;
    if (value->kind == VALUE_SEQUENCE) {
        item.address = whole.address + index * item.value->type->size;
        return item;
    }
    const struct field *field = &value->type->fields[index];
    if (value->type->kind == TYPE_TUPLE) // a stored one has no offsets
        return item;
    if (item.value->kind == VALUE_STRUCT && item.value->block)
        return (struct located){ item.value, item.value->block, whole.overlay };
    item.address = whole.address + field->offset;
    if ((index && fields_overlap(field - 1, field)) ||
        (index + 1 < value->count && fields_overlap(field, field + 1)))
        item.overlay = field;
    return item;
}

static enum path_outcome take_item(struct path_walk *walk, uint64_t index)
{
    const struct value *value = walk->at.value;
    if (index >= value->count)
        return index - value->count < value->omitted ? PATH_CUT_ELEMENTS : PATH_OUT_OF_RANGE;
    walk->at = located_item(walk->at, (uint32_t)index);
    return PATH_FOUND;
}

static bool may_point(const struct value *value)
{
    return value_is_pointer(value) || value_is_unset(value);
}

// Goes to element `index` of those that the pointer leads to.
static enum path_outcome follow_pointer(struct path_walk *walk, uint64_t index)
{
    const struct value *value = walk->at.value;
    if (!may_point(value))
        return PATH_WRONG_KIND;
    if (walk->pointer_count < PATH_MAX_HOPS)
        walk->pointers[walk->pointer_count++] = (struct path_pointer){ walk->at, walk->hop };
    if (walk->is_unset)
        return PATH_UNSET;
    if (value->kind == VALUE_NONE)
        return PATH_NULL;
    if (value->kind == VALUE_ADDRESS)
        return value->cut == CUT_UNREADABLE ? PATH_UNREADABLE
               : value->cut == CUT_CYCLE    ? PATH_CYCLE
               : value->cut == CUT_ELEMENTS ? PATH_CUT_ELEMENTS
                                            : PATH_CUT_DEPTH;
    walk->at = located_item(walk->at, 0);
    walk->is_fresh = value->is_fresh;
    if (value_target_absence(value))
        return PATH_DANGLING;
    if (value_has_extent(value))
        return take_item(walk, index);
    return index ? PATH_BEHIND_POINTER : PATH_FOUND;
}

// Whether the text lies in an array of char that ends before `index`.
static bool is_past_array(const struct value *text, uint64_t index)
{
    return text->type && text->type->size && strchr(text->type->name, '[') &&
           index >= text->type->size;
}

static enum path_outcome take_character(struct path_walk *walk, uint64_t index)
{
    static const struct type char_type = { .kind = TYPE_CHAR, .name = "char", .size = 1 };
    const struct value *text = walk->at.value;
    if (is_past_array(text, index))
        return PATH_OUT_OF_RANGE;
    size_t at = 0;
    for (; index && at < text->count; index--)
        at += utf8_spelt_byte(text->text + at, text->count - at) ? UTF8_SPELT_SIZE : 1;
    if (at == text->count && text->cut)
        return PATH_CUT_TEXT;
    if (index)
        return PATH_BEHIND_TEXT;
    walk->is_fresh = text->is_fresh;
    walk->character = (struct value){ .kind = VALUE_INT, .type = &char_type };
    if (at < text->count) {
        unsigned char spelt = utf8_spelt_byte(text->text + at, text->count - at);
        int byte = spelt ? spelt : (unsigned char)text->text[at];
        walk->character.integer = byte > INT8_MAX ? byte - (UINT8_MAX + 1) : byte; // char is signed
    }
    walk->at = (struct located){ .value = &walk->character };
    return PATH_FOUND;
}

static enum path_outcome take_element(struct path_walk *walk, uint64_t index)
{
    const struct value *value = walk->at.value;
    if (value->kind == VALUE_STRING)
        return take_character(walk, index);
    return value->kind == VALUE_SEQUENCE ||
                   (value->kind == VALUE_STRUCT && value->type->kind == TYPE_TUPLE)
               ? take_item(walk, index)
               : follow_pointer(walk, index);
}

static bool find_member(struct path_walk *walk, struct located whole, const char *member)
{
    for (uint32_t i = 0; whole.value->kind == VALUE_STRUCT && i < whole.value->count; i++) {
        const char *name = whole.value->type->fields[i].name;
        if (name && strcmp(name, member) == 0) {
            walk->at = located_item(whole, i);
            return true;
        }
    }
    // Then in unnamed members, and in bases, which bear the name of their type.
    for (uint32_t i = 0; whole.value->kind == VALUE_STRUCT && i < whole.value->count; i++) {
        const struct field *field = &whole.value->type->fields[i];
        bool is_inside = !field->name || !*field->name || *field->name == '<' ||
                         (field->type && strcmp(field->name, field->type->name) == 0);
        struct located part = located_item(whole, i);
        part.value = value_unfolded(part.value);
        if (is_inside && find_member(walk, part, member))
            return true;
    }
    return false;
}

static enum path_outcome take_member(struct path_walk *walk, const char *member)
{
    // As in a debugger, a dot does for an arrow.
    enum path_outcome outcome = may_point(walk->at.value) ? follow_pointer(walk, 0) : PATH_FOUND;
    if (outcome != PATH_FOUND)
        return outcome;
    walk->at.value = value_unfolded(walk->at.value);
    if (walk->at.value->kind != VALUE_STRUCT)
        return value_is_in_doubt(walk->at.value) ? PATH_UNSEEN : PATH_WRONG_KIND;
    return find_member(walk, walk->at, member) ? PATH_FOUND : PATH_NO_MEMBER;
}

void value_path_walk(const struct value_path *path, size_t first_hop, struct located start,
                     struct path_walk *walk)
{
    walk->at = start;
    walk->is_fresh = false;
    // What lies in a variable that is unset as a whole looks like a value.
    bool is_garbage = value_garbage(start.value) && !start.value->has_unset_parts;
    if (is_garbage)
        walk->at.value = start.value->garbage;
    walk->is_unset = is_garbage;
    walk->pointer_count = 0;
    walk->outcome = PATH_FOUND;
    for (walk->hop = first_hop; !value_is_missing(walk->at.value) || value_is_unset(walk->at.value);
         walk->hop++) {
        walk->is_unset = is_garbage || value_is_unset(walk->at.value);
        walk->at.value = value_unfolded(walk->at.value);
        if (walk->hop == path->count)
            return;
        const struct path_hop *hop = &path->hops[walk->hop];
        if (hop->kind == HOP_MEMBER)
            walk->outcome = take_member(walk, hop->member);
        else if (hop->kind == HOP_INDEX || walk->at.value->kind != VALUE_STRUCT)
            walk->outcome = take_element(walk, hop->index);
        if (walk->outcome != PATH_FOUND)
            return;
    }
    enum absence absence = value_absence(walk->at.value);
    walk->outcome = walk->at.value->kind == VALUE_OMITTED ? PATH_CUT_ELEMENTS
                    : absence == ABSENCE_LAST_SEEN || absence == ABSENCE_UNRECORDED ? PATH_UNSEEN
                                                                                    : PATH_MISSING;
}
