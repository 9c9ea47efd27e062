#include "dwarf/entries/reader.h"

#include "base/buffer.h"

struct unit *reader_unit_at(const struct reader *reader, uint64_t id)
{
    size_t low = 0, high = reader->units.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (reader->units.items[middle].root <= id)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &reader->units.items[low - 1] : NULL;
}

void reader_note_problem(struct reader *reader, const char *format, ...)
{
    if (reader->problem)
        return;
    AUTO_BUFFER struct buffer text = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    reader->problem = arena_string(&reader->arena, buffer_string(&text));
}
