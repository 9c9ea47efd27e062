#include "query/kept_value.h"

#include "base/alloc.h"
#include "model/value_compare.h"

#include <string.h>

static size_t item_count(const struct value *value)
{
    return value->kind == VALUE_REFERENCE ? 1 : value_has_parts(value) ? value->count : 0;
}

static bool has_text(const struct value *value)
{
    return value->kind == VALUE_BIG_INT || value->kind == VALUE_FLOAT ||
           value->kind == VALUE_STRING || value->kind == VALUE_RAW || value->kind == VALUE_ERROR;
}

static size_t size_behind(const struct value *value)
{
    if (has_text(value))
        return ((size_t)value->count + 7) & ~(size_t)7;
    size_t count = item_count(value), size = count * sizeof(*value);
    for (size_t i = 0; i < count; i++)
        size += size_behind(&value->items[i]);
    return size;
}

// Moves what `value` refers to into `room`, and returns the rest of that.
static char *move_behind(struct value *value, char *room)
{
    if (has_text(value)) {
        value->text = value->count ? memcpy(room, value->text, value->count) : "";
        return room + size_behind(value);
    }
    size_t count = item_count(value);
    if (!count)
        return room;
    struct value *items = memcpy(room, value->items, count * sizeof(*value));
    value->items = items;
    room += count * sizeof(*value);
    for (size_t i = 0; i < count; i++)
        room = move_behind(&items[i], room);
    return room;
}

struct kept_value *kept_value_take(const struct value *value)
{
    struct kept_value *copy = alloc_resize(NULL, sizeof(*copy) + size_behind(value));
    *copy = (struct kept_value){ 1, *value };
    move_behind(&copy->value, (char *)(copy + 1));
    return copy;
}

struct kept_value *kept_value_share(struct kept_value *copy)
{
    copy->users++;
    return copy;
}

void kept_value_drop(struct kept_value *copy)
{
    if (copy && !--copy->users)
        free(copy);
}
