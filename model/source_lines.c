#include "model/source_lines.h"

#include <string.h>

void source_lines_split(struct source_lines *lines)
{
    static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";
    const char *text = buffer_string(&lines->text);
    size_t size = lines->text.size, mark = strlen(BYTE_ORDER_MARK);
    for (size_t at = strncmp(text, BYTE_ORDER_MARK, mark) == 0 ? mark : 0; at < size;) {
        vector_push(&lines->starts, at);
        while (at < size && text[at] != '\n' && text[at] != '\r')
            at++;
        at += text[at] == '\r' && text[at + 1] == '\n' ? 2 : 1;
    }
    vector_push(&lines->starts, size);
}

struct source_line source_lines_at(const struct source_lines *lines, uint32_t line)
{
    if (!line || line >= lines->starts.count)
        return (struct source_line){ 0 };
    const size_t *start = &lines->starts.items[line - 1];
    struct source_line found = { lines->text.bytes + start[0], start[1] - start[0] };
    found.size -= found.size && found.text[found.size - 1] == '\n';
    found.size -= found.size && found.text[found.size - 1] == '\r';
    return found;
}

void source_lines_free(struct source_lines *lines)
{
    buffer_free(&lines->text);
    vector_free(&lines->starts);
}
