#include "log/code_lines.h"

void code_lines_put(struct buffer *out, const struct code_lines *entry, struct cursor previous)
{
    size_t size = cursor_left(&entry->path);
    bool is_same = size == cursor_left(&previous) && memcmp(entry->path.at, previous.at, size) == 0;
    put_bytes(out, entry->path.at, is_same ? 0 : size);
    put_bytes(out, entry->name.at, cursor_left(&entry->name));
    put_number(out, entry->line);
    put_number(out, entry->lines.count);
    uint32_t base = entry->line;
    vector_each(line, &entry->lines) {
        put_difference(out, *line, base);
        base = *line;
    }
}

bool code_lines_take(struct cursor *cursor, struct code_lines *entry)
{
    if (!cursor_left(cursor))
        return false;
    struct cursor path = take_part(cursor);
    if (cursor_left(&path))
        entry->path = path;
    entry->name = take_part(cursor);
    entry->line = (uint32_t)take_up_to(cursor, UINT32_MAX);
    entry->lines.count = 0;
    uint64_t line = entry->line;
    for (size_t count = take_count(cursor); count && !cursor->has_failed; count--) {
        line = take_difference(cursor, line);
        if (!line || line > UINT32_MAX)
            cursor_fail(cursor);
        vector_push(&entry->lines, (uint32_t)line);
    }
    if (!cursor_left(&entry->path))
        cursor_fail(cursor);
    return !cursor->has_failed;
}
