#include "writer/text/phrases.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/place.h"
#include "base/utf8.h"
#include "model/absence.h"
#include "model/extent.h"
#include "model/number_text.h"
#include "model/value_text.h"

#include <ctype.h>
#include <inttypes.h>

enum { SHORT_TEXT = 20, SHORT_EXTENT = 8, SHORT_SOURCE = 200, TAB_WIDTH = 8 };

// The margin is for the step's number and the symbol.
enum { USUAL_WIDTH = 120, MARGIN = 17, LEAST_SHARE = 8, LEAST_RESULT = 24 };

void phrase_paint(struct buffer *out, const struct text_options *options, const char *paint)
{
    if (!options->has_color)
        return;
    buffer_add_string(out, "\033[");
    buffer_add_string(out, paint);
    buffer_add_byte(out, 'm');
}

void phrase_name(struct buffer *out, const char *name)
{
    utf8_add_printable(out, name, strlen(name));
}

size_t phrase_number(struct buffer *out, uint64_t number, size_t width, char filler)
{
    char digits[NUMBER_TEXT_SIZE];
    size_t length = (size_t)(unsigned_text(digits, number) - digits);
    for (size_t i = length; i < width; i++)
        buffer_add_byte(out, filler);
    buffer_add(out, digits, length);
    return MAX(length, width);
}

void phrase_spaces(struct buffer *out, size_t count)
{
    memset(buffer_reserve(out, count), ' ', count);
    out->size += count;
}

void phrase_source(struct buffer *out, struct source_line line)
{
    size_t start = out->size;
    while (line.size && isspace((unsigned char)line.text[line.size - 1]))
        line.size--;
    for (size_t at = 0; at < line.size;) {
        const char *tab = memchr(line.text + at, '\t', line.size - at);
        size_t length = tab ? (size_t)(tab - line.text) - at : line.size - at;
        utf8_add_printable(out, line.text + at, length);
        if (tab)
            phrase_spaces(out, TAB_WIDTH - (out->size - start) % TAB_WIDTH);
        at += length + 1;
    }
}

void phrase_step(struct buffer *out, const struct text_options *options,
                 const struct step_event *step)
{
    phrase_paint(out, options, PAINT_CYAN);
    phrase_name(out, place_path(step->file->path));
    buffer_add_byte(out, ':');
    size_t digits = phrase_number(out, step->line, 0, ' ');
    phrase_paint(out, options, PAINT_PLAIN);

    struct source_line line = source_line(&options->sources, step->file, step->line);
    while (line.text && line.size && isspace((unsigned char)*line.text))
        line.text++, line.size--;
    if (!line.text || !line.size)
        return;
    phrase_spaces(out, digits < 2 ? 3 : 2);
    bool is_cut = options->detail != DETAIL_ALL_VALUES && line.size > SHORT_SOURCE;
    if (is_cut)
        line.size = utf8_whole_prefix(line.text, SHORT_SOURCE);
    phrase_source(out, line);
    buffer_add_string(out, is_cut ? "…" : "");
}

static size_t text_limit(const struct text_options *options)
{
    return options->detail == DETAIL_ALL_VALUES ? 0 : SHORT_TEXT;
}

static struct value_style style_of(const struct text_options *options, bool is_new)
{
    bool is_short = options->detail != DETAIL_ALL_VALUES;
    return (struct value_style){ text_limit(options), is_short ? SHORT_EXTENT : 0,
                                 is_short && is_new, .has_color = options->has_color };
}

static size_t room_left(const struct buffer *row, const struct text_options *options, size_t spared)
{
    size_t width = options->width ? options->width : USUAL_WIDTH;
    return width - MIN(width, MARGIN + row->size + spared);
}

// Half a number or a name would mislead.
static bool may_be_cut(const struct value *value)
{
    return value->kind == VALUE_STRING || (value_has_items(value) && !value_paint(value)) ||
           value_last_seen(value);
}

// A cut must not fall inside a colour.
static void add_plain(struct buffer *out, const struct value *value, struct value_style style)
{
    style.has_color = false;
    value_text_styled(out, value, &style);
}

static void add_equals(struct buffer *out, const struct value *value, struct value_style style,
                       size_t most)
{
    buffer_add_string(out, " = ");
    size_t start = out->size;
    if (most != SIZE_MAX && may_be_cut(value)) {
        add_plain(out, value, style);
        if (!style.has_color || out->size - start > most) {
            utf8_shorten(out, start, most);
            return;
        }
        out->size = start;
    }
    value_text_styled(out, value, &style);
}

void phrase_equals(struct buffer *out, const struct text_options *options,
                   const struct value *value)
{
    add_equals(out, value, style_of(options, false), SIZE_MAX);
}

void phrase_result(struct buffer *out, const struct text_options *options,
                   const struct value *value)
{
    size_t room = MAX(room_left(out, options, strlen(" = ")), LEAST_RESULT);
    if (value)
        add_equals(out, value, style_of(options, true),
                   options->detail == DETAIL_FLOW ? room : SIZE_MAX);
}

static bool is_in_extent(const struct value *from, const struct value *to)
{
    return extent_index_of(from, to) < value_extent(from).length;
}

static bool has_stepped_along(const struct value *before, const struct value *after)
{
    return before && before->kind == VALUE_REFERENCE && after->kind == VALUE_REFERENCE &&
           before->address != after->address &&
           (is_in_extent(before, after) || is_in_extent(after, before));
}

void phrase_change(struct buffer *out, const struct text_options *options,
                   const struct value_change *change)
{
    struct value_style style = style_of(options, true);
    if (has_stepped_along(change->before, change->after))
        style.most_elements = 1;
    phrase_name(out, change->path);
    add_equals(out, change->after, style, SIZE_MAX);
}

// The most that any argument may take. What the short ones leave goes to the long ones.
static size_t share_of_row(const struct text_options *options, const struct call_event *call,
                           size_t room)
{
    AUTO_BUFFER struct buffer text = { 0 };
    AUTO_FREE size_t *sizes = alloc_zeroed(call->argument_count + 1, sizeof(*sizes));
    for (size_t i = 0; i < call->argument_count; i++) {
        const struct variable *argument = &call->arguments[i];
        text.size = 0;
        add_plain(&text, argument->value, style_of(options, false));
        sizes[i] = may_be_cut(argument->value) ? text.size : 0;
        room -= MIN(room, strlen(argument->name->text) + strlen(" = , ") + text.size - sizes[i]);
    }
    for (size_t share = 0;;) {
        size_t left = room, longer = 0;
        for (size_t i = 0; i < call->argument_count; i++) {
            longer += sizes[i] > share;
            left -= sizes[i] > share ? 0 : sizes[i];
        }
        if (!longer || left / longer <= share)
            return MAX(share, LEAST_SHARE);
        share = left / longer;
    }
}

void phrase_call(struct buffer *out, const struct text_options *options,
                 const struct call_event *call, size_t spared)
{
    phrase_name(out, call->function->name);
    buffer_add_byte(out, '(');
    size_t share = options->detail == DETAIL_ALL_VALUES
                       ? SIZE_MAX
                       : share_of_row(options, call, room_left(out, options, spared));
    for (size_t i = 0; i < call->argument_count; i++) {
        buffer_add_string(out, i ? ", " : "");
        phrase_name(out, call->arguments[i].name->text);
        add_equals(out, call->arguments[i].value, style_of(options, false), share);
    }
    buffer_add_byte(out, ')');
}

const char *phrase_io_verb(const struct io_event *io)
{
    switch (io->kind) {
    case IO_WRITE:
    case IO_WRITE_FILE:
    case IO_WRITE_OTHER:
        return "write";
    case IO_READ:
    case IO_READ_FILE:
    case IO_READ_OTHER:
        return "read";
    case IO_SOCKET:
        return "socket";
    case IO_OPEN:
        return "open";
    case IO_ERROR:
        return io_is_memory_error(io) ? "memory" : "error";
    }
    return "event";
}

// A standard stream needs no verb.
static void add_subject(struct buffer *out, const struct io_event *io)
{
    if (io->kind == IO_WRITE || io->kind == IO_READ) {
        phrase_name(out, *io->label ? io->label : io->kind == IO_WRITE ? "stdout" : "stdin");
        return;
    }
    buffer_add_string(out, phrase_io_verb(io));
    buffer_add_string(out, *io->label ? " " : "");
    phrase_name(out, io->label);
}

static void add_content(struct buffer *out, const struct text_options *options,
                        const struct io_event *io)
{
    struct value content = { VALUE_STRING, io->omitted ? CUT_TEXT : CUT_NONE,
                             .count = (uint32_t)io->size, .text = io->content };
    buffer_add_byte(out, ' ');
    size_t room = MAX(room_left(out, options, strlen("\"\\n\"")), SHORT_TEXT);
    value_text(out, &content, text_limit(options) ? room : 0);
    if (io->omitted)
        buffer_format(out, " (%" PRIu64 " bytes)", io->size + io->omitted);
}

void phrase_io(struct buffer *out, const struct text_options *options, const struct io_event *io)
{
    if (io->kind != IO_ERROR)
        add_subject(out, io);
    if (io->kind == IO_ERROR || io->failed) {
        buffer_add_string(out, io->kind == IO_ERROR ? "" : ": ");
        phrase_paint(out, options, PAINT_RED);
        utf8_add_printable(out, io->content, io->size);
        phrase_paint(out, options, PAINT_PLAIN);
    } else if (io->kind != IO_OPEN || io->size) {
        add_content(out, options, io);
    }
}

void phrase_escape_controls(struct buffer *json)
{
    enum { DELETE = 0x7f, C1_LEAD = 0xc2, C1_END = 0xa0 };
    if (!json->size ||
        (!memchr(json->bytes, DELETE, json->size) && !memchr(json->bytes, C1_LEAD, json->size)))
        return;
    AUTO_BUFFER struct buffer original = *json;
    *json = (struct buffer){ 0 };
    const unsigned char *bytes = (const unsigned char *)original.bytes;
    for (size_t at = 0; at < original.size; at++) {
        bool is_c1 = bytes[at] == C1_LEAD && at + 1 < original.size && bytes[at + 1] < C1_END;
        at += is_c1;
        if (is_c1 || bytes[at] == DELETE)
            buffer_format(json, "\\u%04x", bytes[at]);
        else
            buffer_add_byte(json, (char)bytes[at]);
    }
}
