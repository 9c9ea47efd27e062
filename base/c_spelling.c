#include "base/c_spelling.h"

#include <inttypes.h>
#include <stdbool.h>

static void prepend(struct buffer *path, char byte)
{
    buffer_add_byte(path, byte);
    memmove(path->bytes + 1, path->bytes, path->size - 1);
    path->bytes[0] = byte;
}

static bool is_target(const struct buffer *path)
{
    return path->size && path->bytes[0] == '*';
}

// A suffix binds more tightly than a star.
static void make_operand(struct buffer *path)
{
    if (!is_target(path))
        return;
    prepend(path, '(');
    buffer_add_byte(path, ')');
}

void c_spell_target(struct buffer *path)
{
    prepend(path, '*');
}

void c_spell_member(struct buffer *path, const char *name)
{
    bool has_arrow = is_target(path);
    if (has_arrow)
        memmove(path->bytes, path->bytes + 1, --path->size);
    make_operand(path);
    buffer_format(path, "%s%s", has_arrow ? "->" : ".", name);
}

void c_spell_index(struct buffer *path, const int64_t *index)
{
    make_operand(path);
    if (index)
        buffer_format(path, "[%" PRId64 "]", *index);
    else
        buffer_add_string(path, "[...]");
}
