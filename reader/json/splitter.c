#include "reader/json/splitter.h"

#include "base/alloc.h"

enum { SECTOR_SIZE = 512, END_OF_TEXT = -1 };

static bool starts_with(const struct input *input, const char *text)
{
    return memcmp(input_ahead(input), text, strlen(text)) == 0;
}

// After a power cut, blocks that were never written read as zeros. A lone NUL is damage instead.
static struct error *expect_zeros(struct input *input, size_t distance)
{
    struct error *error = input_fill(input, distance + SECTOR_SIZE);
    for (size_t i = distance; !error && i < MIN(input_left(input), distance + SECTOR_SIZE); i++)
        if (input_ahead(input)[i])
            error = input_error(input, input_offset(input) + distance, "a NUL byte is not JSON");
    return error;
}

// Sets *byte to the next one that is not white space, and stops in front of it.
static struct error *peek(struct input *input, int *byte)
{
    for (;; input->position++) {
        struct error *error = input_fill(input, INPUT_PADDING);
        *byte = (unsigned char)*input_ahead(input);
        if (error || !*byte) {
            *byte = END_OF_TEXT;
            return error ? error : expect_zeros(input, 0);
        }
        if (*byte != ' ' && *byte != '\n' && *byte != '\r' && *byte != '\t')
            return NULL;
    }
}

// `torn_size` bytes of an event lie ahead. They may show that it was no part of the latest step.
static void cut_off(struct splitter *splitter, size_t torn_size)
{
    const char *torn = input_ahead(&splitter->input);
    const char *quote = memchr(torn, '"', torn_size);
    size_t known = quote ? (size_t)(torn + torn_size - quote - 1) : 0;
    splitter->state = ARRAY_CUT_OFF;
    splitter->last_step_is_torn = !known ||
                                  strncmp(quote + 1, "Value", MIN(known, strlen("Value"))) == 0 ||
                                  strncmp(quote + 1, "Call", MIN(known, strlen("Call"))) == 0;
}

static struct error *close_array(struct splitter *splitter)
{
    struct input *input = &splitter->input;
    int byte;
    input->position++;
    struct error *error = peek(input, &byte);
    if (!error && byte != END_OF_TEXT)
        return input_error(input, input_offset(input), "text follows the end of the array");
    splitter->state = input_left(input) || input->frame_is_open ? ARRAY_CUT_OFF : ARRAY_CLOSED;
    return error;
}

static struct error *skip_byte_order_mark(struct splitter *splitter)
{
    struct input *input = &splitter->input;
    struct error *error = input_fill(input, INPUT_PADDING);
    if (error)
        return error;
    if (starts_with(input, "\xFF\xFE") || starts_with(input, "\xFE\xFF") ||
        (input_left(input) > 2 &&
         (memcmp(input_ahead(input), "\0[", 2) == 0 ||
          (*input_ahead(input) == '[' && !input_ahead(input)[1] && input_ahead(input)[2]))))
        return input_error(input, 0, "the text is UTF-16; save it as UTF-8");
    splitter->has_byte_order_mark = starts_with(input, "\xEF\xBB\xBF");
    input->position += splitter->has_byte_order_mark ? 3 : 0;
    return NULL;
}

static struct error *advance_slowly(struct splitter *splitter)
{
    struct input *input = &splitter->input;
    bool is_first = splitter->state == ARRAY_UNOPENED;
    struct error *error = is_first ? skip_byte_order_mark(splitter) : NULL;
    int byte;
    if (error || (error = peek(input, &byte)))
        return error;
    if (byte == END_OF_TEXT) {
        splitter->state = ARRAY_CUT_OFF;
        return NULL;
    }
    if (!is_first && byte == ']')
        return close_array(splitter);
    if (byte != (is_first ? '[' : ','))
        return input_error(input, input_offset(input), "%s",
                           is_first ? "this is not a trace, which is a JSON array of events"
                                    : "a comma or the end of the array must follow an event");
    input->position++;
    splitter->state = ARRAY_OPEN;
    if ((error = peek(input, &byte)))
        return error;
    if (is_first && byte == ']')
        return close_array(splitter);
    if (byte == END_OF_TEXT)
        cut_off(splitter, 0);
    else if (byte != '{' && byte != '"')
        return input_error(input, input_offset(input), "an event must be a JSON object");
    return NULL;
}

struct error *splitter_advance(struct splitter *splitter)
{
    struct input *input = &splitter->input;
    if (splitter->state == ARRAY_OPEN && starts_with(input, ",\n{")) {
        input->position += 2;
        return NULL;
    }
    return splitter->state <= ARRAY_OPEN ? advance_slowly(splitter) : NULL;
}

struct bracket_scan {
    size_t size;
    unsigned depth, deepest;
    bool in_string;
};

// Returns false if it has stopped early: at a NUL, which the window ends in, or at the limit.
static bool scan_on(struct bracket_scan *scan, const char *text)
{
    const char *at = text + scan->size;
    unsigned depth = scan->depth;
    bool in_string = scan->in_string, is_whole = false;
    while (!is_whole && scan->deepest <= MAX_EVENT_NESTING) {
        if (in_string) {
            while (*at != '"' && *at != '\\' && *at)
                at++;
            if (!*at || (*at == '\\' && !at[1]))
                break;
            in_string = *at == '\\';
            at += 1 + in_string;
            is_whole = !in_string && !depth;
            continue;
        }
        if (!*at)
            break;
        char byte = *at++;
        in_string = byte == '"';
        if (byte == '{' || byte == '[') {
            depth++;
            scan->deepest = MAX(scan->deepest, depth);
        } else if (byte == '}' || byte == ']') {
            is_whole = --depth == 0;
        }
    }
    *scan = (struct bracket_scan){ (size_t)(at - text), depth, scan->deepest, in_string };
    return is_whole;
}

struct error *splitter_measure(struct splitter *splitter, struct span *span)
{
    struct input *input = &splitter->input;
    struct bracket_scan scan = { 0 };
    while (!scan_on(&scan, input_ahead(input))) {
        if (scan.deepest > MAX_EVENT_NESTING)
            return input_error(input, input_offset(input),
                               "the event nests more than %d levels deep", MAX_EVENT_NESTING);
        if (scan.size > MAX_EVENT_SIZE)
            return input_error(input, input_offset(input), "the event is larger than %d MiB",
                               MAX_EVENT_SIZE >> 20);
        size_t stop = scan.size + (input_ahead(input)[scan.size] == '\\');
        if (stop < input_left(input) || input->has_ended) {
            cut_off(splitter, stop);
            return expect_zeros(input, stop);
        }
        struct error *error = input_fill(input, stop + 1);
        if (error)
            return error;
    }
    *span = (struct span){ input_ahead(input), scan.size, scan.deepest };
    return NULL;
}
