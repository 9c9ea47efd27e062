#include "model/value_copy.h"

#include "base/alloc.h"
#include "model/absence.h"

#include <string.h>

static size_t item_count(const struct value *value)
{
    if (value->kind == VALUE_REFERENCE)
        return 1;
    return value_has_parts(value) ? value->count : 0;
}

static size_t aligned(size_t size)
{
    return (size + 7) & ~(size_t)7;
}

static size_t parts_size(const struct value *value)
{
    size_t count = item_count(value);
    size_t size = value_has_text(value) ? aligned(value->count) : count * sizeof(*value);
    for (size_t i = 0; i < count; i++)
        size += parts_size(&value->items[i]);
    if (value_garbage(value) || value_last_seen(value))
        size += sizeof(*value) + parts_size(value->garbage);
    return size;
}

// Copies to *room, and advances it.
static const struct value *copy_values(char **room, const struct value *values, size_t count)
{
    struct value *copies = (struct value *)*room;
    *room += count * sizeof(*copies);
    for (size_t i = 0; i < count; i++) {
        const struct value *value = &values[i];
        copies[i] = *value;
        if (value_has_text(value)) {
            copies[i].text = value->count ? memcpy(*room, value->text, value->count) : "";
            *room += aligned(value->count);
        } else if (item_count(value)) {
            copies[i].items = copy_values(room, value->items, item_count(value));
        }
        if (value_garbage(value) || value_last_seen(value))
            copies[i].garbage = copy_values(room, value->garbage, 1);
    }
    return copies;
}

struct kept_value *kept_value_take(const struct value *value)
{
    struct kept_value *copy = alloc_resize(NULL, sizeof(*copy) + parts_size(value));
    char *room = (char *)copy + offsetof(struct kept_value, value);
    copy->users = 1;
    copy_values(&room, value, 1);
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

struct variable *variables_copy(const struct variable *variables, size_t count)
{
    if (!count)
        return NULL;
    size_t size = count * (sizeof(struct variable) + sizeof(struct value));
    for (size_t i = 0; i < count; i++)
        size += parts_size(variables[i].value);
    struct variable *copies = alloc_resize(NULL, size);
    char *room = (char *)(copies + count);
    for (size_t i = 0; i < count; i++) {
        copies[i] = variables[i];
        copies[i].value = copy_values(&room, variables[i].value, 1);
    }
    return copies;
}
