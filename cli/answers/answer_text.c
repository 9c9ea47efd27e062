#include "cli/answers/answer_text.h"

#include "base/alloc.h"
#include "base/place.h"
#include "base/utf8.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

enum { LONGEST_SOURCE_LINE = 200 };

void answer_style(struct answer *answer, const char *style)
{
    if (answer->has_color)
        buffer_format(&answer->text, "\033[%sm", style ? style : "0");
}

void answer_add(struct answer *answer, const char *style, const char *text)
{
    if (style)
        answer_style(answer, style);
    utf8_add_printable(&answer->text, text, strlen(text));
    if (style)
        answer_style(answer, NULL);
}

void answer_add_step(struct answer *answer, uint64_t step)
{
    answer_style(answer, STYLE_FAINT);
    buffer_format(&answer->text, "%8" PRIu64, step);
    answer_style(answer, NULL);
}

void answer_add_place(struct answer *answer, const struct step_place *place)
{
    answer_style(answer, STYLE_PLACE);
    answer_add(answer, NULL, place_path(place->file->path));
    buffer_format(&answer->text, ":%" PRIu32, place->line);
    answer_style(answer, NULL);
}

void answer_add_line(struct answer *answer, const struct source_text *sources,
                     const struct step_place *place)
{
    answer_add_place(answer, place);
    struct source_line line = place_text(sources, place);
    for (; line.size && isspace((unsigned char)*line.text); line.size--)
        line.text++;
    while (line.size && isspace((unsigned char)line.text[line.size - 1]))
        line.size--;
    if (!line.size)
        return;
    buffer_add_string(&answer->text, "  ");
    bool is_cut = line.size > LONGEST_SOURCE_LINE;
    utf8_add_printable(&answer->text, line.text,
                       is_cut ? utf8_whole_prefix(line.text, LONGEST_SOURCE_LINE) : line.size);
    buffer_add_string(&answer->text, is_cut ? "…" : "");
}

void answer_add_json(struct answer *answer, const char *before, const char *text)
{
    answer_add_json_bytes(answer, before, text, strlen(text));
}

void answer_add_json_bytes(struct answer *answer, const char *before, const char *text, size_t size)
{
    struct buffer *out = &answer->text;
    buffer_add_string(out, before);
    buffer_add_byte(out, '"');
    for (size_t left = size, length; left; text += length, left -= length) {
        uint8_t byte = (uint8_t)*text;
        length = byte < 0x80 ? 1 : utf8_length(text, left);
        if (!length) {
            buffer_format(out, "\\\\x%02X", byte);
            length = 1;
        } else if (byte < ' ' || byte == 0x7f || (byte == 0xc2 && (uint8_t)text[1] < 0xa0)) {
            buffer_format(out, "\\u%04x", (uint8_t)text[length - 1]);
        } else {
            if (byte == '"' || byte == '\\')
                buffer_add_byte(out, '\\');
            buffer_add(out, text, length);
        }
    }
    buffer_add_byte(out, '"');
}

bool answer_print(struct answer *answer)
{
    size_t size = answer->text.size;
    answer->text.size = 0;
    return !size || fwrite(answer->text.bytes, 1, size, stdout) == size;
}
