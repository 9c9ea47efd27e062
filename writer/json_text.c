#include "writer/json_text.h"

#include "base/alloc.h"
#include "base/utf8.h"

#include <stdbool.h>

enum { LONGEST_ESCAPE = 6, BYTES_PER_ROUND = 4096 };

static char *put_hex(char *at, unsigned char byte)
{
    *at++ = "0123456789ABCDEF"[byte >> 4];
    *at++ = "0123456789ABCDEF"[byte & 15];
    return at;
}

static char *put_escape(char *at, unsigned char byte)
{
    switch (byte) {
    case '"':
        return json_put(at, "\\\"");
    case '\\':
        return json_put(at, "\\\\");
    case '\n':
        return json_put(at, "\\n");
    case '\r':
        return json_put(at, "\\r");
    case '\t':
        return json_put(at, "\\t");
    default:
        return put_hex(byte < 0x80 ? json_put(at, "\\u00") : json_put(at, "\\\\x"), byte);
    }
}

static bool is_plain(unsigned char byte)
{
    return byte >= ' ' && byte < 0x80 && byte != '"' && byte != '\\';
}

void json_add_escaped(struct buffer *out, const char *bytes, size_t size)
{
    // In rounds, so that a long text does not reserve six times its size.
    for (size_t done = 0; done < size;) {
        size_t stop = MIN(size, done + BYTES_PER_ROUND);
        char *at = buffer_reserve(out, (stop - done) * LONGEST_ESCAPE);
        while (done < stop) {
            if (is_plain(bytes[done])) {
                *at++ = bytes[done++];
                continue;
            }
            size_t length = utf8_length(bytes + done, size - done);
            at = length > 1 ? mempcpy(at, bytes + done, length) : put_escape(at, bytes[done]);
            done += MAX(length, 1);
        }
        json_end(out, at);
    }
}

void json_add_string(struct buffer *out, const char *text)
{
    buffer_add_byte(out, '"');
    if (text)
        json_add_escaped(out, text, strlen(text));
    buffer_add_byte(out, '"');
}

char *json_spelling(const char *text)
{
    struct buffer out = { 0 };
    for (size_t done = 0, size = strlen(text); done < size;) {
        size_t length = utf8_length(text + done, size - done);
        if (length)
            buffer_add(&out, text + done, length);
        else
            buffer_format(&out, "\\x%02X", (unsigned char)text[done]);
        done += MAX(length, 1);
    }
    return buffer_string(&out);
}
