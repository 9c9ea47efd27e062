// Reads back a trace.json that the CodeTracer sink has written: one event a line, without blanks,
// and with its keys in a fixed order. Relying on that is several times as fast as a JSON parser.
// Any other text fails safely.
#pragma once
#include "base/buffer.h"
#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>

// Bounds the recursion of whoever reads nested values. The sink stays far below it.
enum { OWN_JSON_MAX_NESTING = 256 };

struct own_json {
    const char *at;  // in the current event; after a failure, in a text that matches nothing
    bool has_failed; // the text is not the sink's
    const char *path;
    int fd;
    struct buffer window;
    size_t next_line; // in the window
    uint64_t line_number;
    struct buffer unescaped;
    struct error *error;
};

// Valid until the next string is read.
struct json_string {
    const char *bytes;
    size_t size;
};

// Borrows `path`. A failure shows at the first event.
void own_json_open(struct own_json *json, const char *path);

// Moves to the start of the next event, once the current one has been read to its end.
// Returns false after the last one, and after a failure.
bool own_json_next(struct own_json *json);

// Returns the first failure. Its `errnum` is 0 if the text was not the sink's.
MUST_USE struct error *own_json_close(struct own_json *json);

// From then on, the functions below yield zeros and empty strings.
__attribute__((cold)) void own_json_fail(struct own_json *json);

// Moves past `literal`, of under 64 bytes, if that comes next.
__attribute__((always_inline)) static inline bool own_json_take(struct own_json *json,
                                                                const char *literal)
{
    if (memcmp(json->at, literal, strlen(literal)) != 0)
        return false;
    json->at += strlen(literal);
    return true;
}

__attribute__((always_inline)) static inline void own_json_expect(struct own_json *json,
                                                                  const char *literal)
{
    if (!own_json_take(json, literal))
        own_json_fail(json);
}

// The same for a text of any size.
bool own_json_take_text(struct own_json *json, const struct buffer *text);

static inline uint64_t own_json_number(struct own_json *json)
{
    const char *at = json->at;
    uint64_t number = 0;
    bool overflows = false;
    for (; (unsigned)(*at - '0') <= 9; at++)
        overflows |= __builtin_mul_overflow(number, 10, &number) ||
                     __builtin_add_overflow(number, *at - '0', &number);
    if (at == json->at || overflows) {
        own_json_fail(json);
        return 0;
    }
    json->at = at;
    return number;
}

// The number behind `key`, which must be below `bound`.
__attribute__((always_inline)) static inline uint64_t
own_json_field(struct own_json *json, const char *key, uint64_t bound)
{
    own_json_expect(json, key);
    uint64_t number = own_json_number(json);
    if (number < bound)
        return number;
    own_json_fail(json);
    return 0;
}

static inline bool own_json_bool(struct own_json *json)
{
    if (own_json_take(json, "true"))
        return true;
    own_json_expect(json, "false");
    return false;
}

struct json_string own_json_string(struct own_json *json);

// Moves past a comma, a key and its value.
void own_json_skip_field(struct own_json *json);

// Moves past the fields that are left of an object, and past its closing brace.
static inline void own_json_end_object(struct own_json *json)
{
    while (!own_json_take(json, "}") && !json->has_failed)
        own_json_skip_field(json);
}

static inline bool json_string_is(struct json_string string, const char *text)
{
    return string.size == strlen(text) && memcmp(string.bytes, text, string.size) == 0;
}
