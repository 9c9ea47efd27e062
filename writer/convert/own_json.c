#include "writer/convert/own_json.h"

#include "base/file.h"
#include "base/guard.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>

// So many zeros follow the window, which lets a literal be compared without a look at the size.
enum { PADDING = 64, READ_SIZE = 64 * 1024 };

static const char NOTHING[PADDING];

void own_json_fail(struct own_json *json)
{
    json->at = NOTHING;
    json->has_failed = true;
}

static void read_more(struct own_json *json)
{
    struct buffer *window = &json->window;
    if (json->next_line) {
        window->size -= json->next_line;
        memmove(window->bytes, window->bytes + json->next_line, window->size);
        json->next_line = 0;
    }
    ssize_t got =
        TEMP_FAILURE_RETRY(read(json->fd, buffer_reserve(window, READ_SIZE + PADDING), READ_SIZE));
    if (got < 0)
        json->error = error_os(errno, "cannot read %s", json->path);
    if (got <= 0)
        own_json_fail(json);
    else
        window->size += (size_t)got;
    memset(window->bytes + window->size, 0, PADDING);
}

// Brings a whole line into the window. No literal, number or string reaches past its newline.
static void start_line(struct own_json *json)
{
    json->line_number++;
    for (size_t searched = 0; !json->has_failed;) {
        size_t left = json->window.size - json->next_line;
        const char *end = NULL;
        if (left > searched)
            end = memchr(json->window.bytes + json->next_line + searched, '\n', left - searched);
        if (end) {
            json->at = json->window.bytes + json->next_line;
            json->next_line = (size_t)(end + 1 - json->window.bytes);
            return;
        }
        searched = left;
        read_more(json);
    }
}

void own_json_open(struct own_json *json, const char *path)
{
    *json = (struct own_json){ .at = NOTHING, .path = path };
    json->error = file_open_regular(path, &json->fd, NULL);
    json->has_failed = json->error;
    start_line(json);
    own_json_expect(json, "[");
}

bool own_json_next(struct own_json *json)
{
    bool has_more = json->line_number == 1 || own_json_take(json, ",");
    own_json_expect(json, "\n");
    if (json->has_failed)
        return false;
    start_line(json);
    if (!has_more)
        own_json_expect(json, "]\n");
    return has_more && !json->has_failed;
}

struct error *own_json_close(struct own_json *json)
{
    guard_close(&json->fd);
    buffer_free(&json->window);
    buffer_free(&json->unescaped);
    if (json->error || !json->has_failed)
        return json->error;
    return error_new("%s: line %" PRIu64 " is not as ctrace wrote it", json->path,
                     json->line_number);
}

bool own_json_take_text(struct own_json *json, const struct buffer *text)
{
    if (json->has_failed ||
        text->size > (size_t)(json->window.bytes + json->next_line - json->at) ||
        memcmp(json->at, text->bytes, text->size) != 0)
        return false;
    json->at += text->size;
    return true;
}

static const char *end_of_plain_text(const char *at)
{
    while (*at != '"' && *at != '\\' && (unsigned char)*at >= ' ')
        at++;
    return at;
}

// Only those of json_add_escaped().
static char take_escape(struct own_json *json)
{
    static const char LETTERS[] = "\"\\nrt", MEANINGS[] = "\"\\\n\r\t";
    own_json_expect(json, "\\");
    const char *letter = memchr(LETTERS, *json->at, sizeof(LETTERS) - 1);
    if (letter) {
        json->at++;
        return MEANINGS[letter - LETTERS];
    }
    own_json_expect(json, "u00");
    char digits[] = { json->at[0], json->at[1], '\0' };
    if (digits[0] >= '0' && digits[0] <= '7' && isxdigit((unsigned char)digits[1]))
        json->at += 2;
    else
        own_json_fail(json);
    return (char)strtoul(digits, NULL, 16);
}

struct json_string own_json_string(struct own_json *json)
{
    own_json_expect(json, "\"");
    const char *start = json->at;
    json->at = end_of_plain_text(start);
    if (own_json_take(json, "\""))
        return (struct json_string){ start, (size_t)(json->at - 1 - start) };
    struct buffer *text = &json->unescaped;
    text->size = 0;
    buffer_add(text, start, (size_t)(json->at - start));
    do {
        buffer_add_byte(text, take_escape(json));
        start = json->at;
        json->at = end_of_plain_text(start);
        buffer_add(text, start, (size_t)(json->at - start));
    } while (!own_json_take(json, "\"") && !json->has_failed);
    return (struct json_string){ text->bytes, json->has_failed ? 0 : text->size };
}

void own_json_skip_field(struct own_json *json)
{
    own_json_expect(json, ",");
    const char *at = json->at;
    bool in_string = false;
    for (size_t depth = 0; (unsigned char)*at >= ' '; at++) {
        if (*at == '"') {
            in_string = !in_string;
        } else if (in_string) {
            at += *at == '\\' && at[1] != '\n';
        } else if (!depth && (*at == ',' || *at == '}')) {
            json->at = at;
            return;
        } else {
            depth += *at == '{' || *at == '[';
            depth -= *at == '}' || *at == ']';
        }
    }
    own_json_fail(json);
}
