#include "writer/export/export.h"

#include "base/alloc.h"
#include "base/path.h"
#include "base/utf8.h"
#include "model/value_text.h"
#include "writer/json_text.h"

void export_note(const struct export_context *context, const char *format, ...)
{
    AUTO_BUFFER struct buffer line = { 0 };
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&line, format, arguments);
    va_end(arguments);
    context->note(context->note_context, buffer_string(&line));
}

// The bytes of the whole characters that take at most `most` units, as JavaScript counts them.
static size_t prefix_size(const struct buffer *text, size_t most)
{
    size_t size = 0;
    for (size_t units = 0; size < text->size;) {
        size_t length = MAX(utf8_length(text->bytes + size, text->size - size), 1);
        units += length == 4 ? 2 : 1;
        if (units > most)
            break;
        size += length;
    }
    return size;
}

bool export_add_value(struct buffer *out, const struct value *value, size_t most)
{
    AUTO_BUFFER struct buffer text = { 0 };
    value_text(&text, value, most);
    bool is_cut = most && text.size > most && prefix_size(&text, most) < text.size;
    buffer_add_byte(out, '"');
    json_add_escaped(out, text.bytes, is_cut ? prefix_size(&text, most - 1) : text.size);
    buffer_add_string(out, is_cut ? "…\"" : "\"");
    return is_cut;
}

const char *export_program_name(const struct run_facts *facts)
{
    const char *name = path_file_name(facts->program);
    return *name ? name : "trace";
}
