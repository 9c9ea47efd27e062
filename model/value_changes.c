#include "model/value_changes.h"

#include "base/alloc.h"
#include "base/c_spelling.h"
#include "model/extent.h"
#include "model/value_compare.h"

// The last link of a path. Text is made only for the parts that changed.
struct link {
    enum { LINK_NAME, LINK_TARGET, LINK_FIELD, LINK_ELEMENT } kind;
    const struct link *parent;
    const char *name;
    uint32_t index;
    bool has_moved; // another node has taken this place in a container, here or further up
};

static void spell(struct buffer *path, const struct link *link)
{
    if (link->kind == LINK_NAME) {
        buffer_add_string(path, link->name);
        return;
    }
    spell(path, link->parent);
    if (link->kind == LINK_TARGET)
        c_spell_target(path);
    else if (link->kind == LINK_ELEMENT)
        c_spell_index(path, &(int64_t){ link->index });
    else
        c_spell_member(path, link->name);
}

// An allocator may hand out the same address again.
static bool is_other_block(const struct value *a, const struct value *b)
{
    if (value_target_absence(a) || value_target_absence(b))
        return !value_target_absence(b);
    return b->is_fresh && value_has_changed(a->items, b->items);
}

// Whether the value itself has changed, apart from any change in its items.
static bool is_new_itself(const struct value *a, const struct value *b)
{
    if (a->kind == VALUE_OMITTED || b->kind == VALUE_OMITTED || value_is_unset(b) ||
        value_is_in_doubt(b))
        return false;
    if (value_last_seen(a))
        return value_has_changed(a->garbage, b);
    return (a->kind == VALUE_REFERENCE && b->kind == VALUE_REFERENCE && is_other_block(a, b)) ||
           value_differs_itself(a, b);
}

static uint32_t common_items(const struct value *a, const struct value *b)
{
    if (a->kind != b->kind)
        return 0;
    if (value_has_parts(a))
        return MIN(a->count, b->count);
    return a->kind == VALUE_REFERENCE;
}

static bool has_more_changed_items(const struct value *before, const struct value *after,
                                   size_t most)
{
    for (uint32_t i = 0, count = common_items(before, after); i < count; i++)
        if (value_has_changed(&before->items[i], &after->items[i]) && most-- == 0)
            return true;
    return false;
}

bool value_has_changed(const struct value *before, const struct value *after)
{
    return is_new_itself(before, after) || has_more_changed_items(before, after, 0);
}

// Whether its target is several elements, as that of argv is, rather than one array.
static bool points_to_elements(const struct value *pointer)
{
    const struct type *target = pointer->type ? pointer->type->target : NULL;
    return value_has_extent(pointer) ||
           (pointer->items->kind == VALUE_SEQUENCE &&
            !(target && (target->kind == TYPE_ARRAY || target->kind == TYPE_SEQUENCE)));
}

// An unnamed member adds nothing to the path.
static struct link link_to_item(const struct link *link, const struct value *value, uint32_t index)
{
    if (value->kind == VALUE_SEQUENCE)
        return (struct link){ LINK_ELEMENT, link, .index = index };
    if (value->kind == VALUE_REFERENCE)
        return points_to_elements(value) ? *link : (struct link){ LINK_TARGET, .parent = link };
    const char *name = value->type->fields[index].name;
    return name && *name ? (struct link){ LINK_FIELD, link, .name = name } : *link;
}

// Counts the numbers, pointers and texts, and those of them that have changed.
static void count_leaves(const struct value *before, const struct value *after, size_t *all,
                         size_t *changed)
{
    uint32_t count = after->kind == VALUE_REFERENCE ? 0 : common_items(before, after);
    for (uint32_t i = 0; i < count; i++)
        count_leaves(&before->items[i], &after->items[i], all, changed);
    *all += !count;
    *changed += !count && is_new_itself(before, after);
}

// Then the rest of a variable that was unset is still garbage, and not worth showing.
static bool is_partly_written(const struct value *garbage, const struct value *after)
{
    size_t all = 0, changed = 0;
    count_leaves(garbage, after, &all, &changed);
    return changed && changed <= all / 2;
}

// The bytes that hold the change. For a text behind a pointer that has not moved, those are its
// own.
static struct value_change change_of(const struct value *before, struct located after)
{
    const struct value *value = after.value;
    struct value_change change = { NULL, before, value, located_address(after),
                                   value->type ? value->type->size : 0 };
    struct extent_in_memory text = text_extent(value);
    if (text.size && text_extent(before).address == text.address) {
        change.address = text.address;
        change.size = text.size;
    }
    if (value_is_missing(value) || (value_has_address(value) && value_has_address(before) &&
                                    before->address == value->address))
        change.size = 0;
    return change;
}

static void visit(const struct link *link, const struct value *before, struct located after,
                  const struct change_visitor *visitor)
{
    AUTO_BUFFER struct buffer path = { 0 };
    struct value_change change = change_of(before, after);
    change.size = link->has_moved ? 0 : change.size;
    spell(&path, link);
    change.path = buffer_string(&path);
    visitor->visit(visitor->context, &change);
}

static void walk(const struct link *link, const struct value *before, struct located at,
                 const struct change_visitor *visitor)
{
    const struct value *after = at.value, *garbage = value_garbage(before);
    if (garbage && is_partly_written(garbage, after))
        before = garbage;
    if (before->kind == VALUE_STRING && value_target_absence(after)) {
        visit(&(struct link){ LINK_TARGET, .parent = link }, before,
              (struct located){ .value = after->items }, visitor);
        return;
    }
    if (is_new_itself(before, after) ||
        (after->kind == VALUE_SEQUENCE && visitor->most_elements &&
         has_more_changed_items(before, after, visitor->most_elements))) {
        visit(link, before, at, visitor);
        return;
    }
    for (uint32_t i = 0, count = common_items(before, after); i < count; i++) {
        struct link item = link_to_item(link, after, i);
        item.has_moved = link->has_moved || before->items[i].place != after->items[i].place;
        walk(&item, &before->items[i], located_item(at, i), visitor);
    }
}

void value_changes_visit(const struct value *before, const char *name, struct located after,
                         const struct change_visitor *visitor)
{
    walk(&(struct link){ LINK_NAME, .name = name }, before, after, visitor);
}
