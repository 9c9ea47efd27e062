#include "reader/json/cbor_text.h"

#include "model/number_text.h"
#include "reader/json/limits.h"

#include <cbor.h>

#define UNTIL_BREAK UINT64_MAX

static struct buffer *start_item(struct cbor_text *text)
{
    if (!text->open.count) {
        buffer_add_string(text->out, text->has_items ? ",\n" : "\n");
        text->has_items = true;
        return text->out;
    }
    const struct open_item *parent = vector_last(&text->open);
    if (parent->done)
        buffer_add_byte(text->out, parent->is_map && parent->done % 2 ? ':' : ',');
    return text->out;
}

static void close_innermost(struct cbor_text *text)
{
    buffer_add_byte(text->out, vector_last(&text->open)->is_map ? '}' : ']');
    text->open.count--;
}

static void end_item(struct cbor_text *text)
{
    while (text->open.count && ++vector_last(&text->open)->done == vector_last(&text->open)->count)
        close_innermost(text);
}

static void add_word(struct cbor_text *text, const char *start, const char *end)
{
    buffer_add(start_item(text), start, (size_t)(end - start));
    end_item(text);
}

static void refuse(void *context)
{
    ((struct cbor_text *)context)->has_failed = true;
}

static void on_break(void *context)
{
    struct cbor_text *text = context;
    if (!text->open.count || vector_last(&text->open)->count != UNTIL_BREAK) {
        refuse(text);
        return;
    }
    close_innermost(text);
    end_item(text);
}

static void open_item(struct cbor_text *text, bool is_map, uint64_t count)
{
    buffer_add_byte(start_item(text), is_map ? '{' : '[');
    vector_push(&text->open, (struct open_item){ 0, count, is_map });
    text->has_failed |= text->open.count > MAX_EVENT_NESTING;
    if (!count) {
        close_innermost(text);
        end_item(text);
    }
}

static void on_array(void *context, size_t count)
{
    open_item(context, false, count);
}

static void on_map(void *context, size_t pairs)
{
    if (pairs > UINT32_MAX)
        refuse(context);
    open_item(context, true, 2 * pairs);
}

static void on_endless_array(void *context)
{
    open_item(context, false, UNTIL_BREAK);
}

static void on_endless_map(void *context)
{
    open_item(context, true, UNTIL_BREAK);
}

// Bytes that are not UTF-8 pass, for `check` to find.
static void on_text(void *context, cbor_data bytes, size_t size)
{
    struct buffer *out = start_item(context);
    buffer_add_byte(out, '"');
    for (size_t i = 0; i < size; i++)
        if (bytes[i] < ' ' || bytes[i] == '"' || bytes[i] == '\\')
            buffer_format(out, "\\u%04X", bytes[i]);
        else
            buffer_add_byte(out, (char)bytes[i]);
    buffer_add_byte(out, '"');
    end_item(context);
}

static void on_unsigned(void *context, uint64_t number)
{
    char digits[NUMBER_TEXT_SIZE];
    add_word(context, digits, unsigned_text(digits, number));
}

// CBOR holds -1 - `number`.
static void on_negative(void *context, uint64_t number)
{
    char digits[NUMBER_TEXT_SIZE + 1] = "-";
    if (number == UINT64_MAX)
        refuse(context);
    add_word(context, digits, unsigned_text(digits + 1, number + 1));
}

// libcbor has a callback for each width.
#define ON_NARROW_INTEGERS(bits)                                                                   \
    static void on_unsigned##bits(void *context, uint##bits##_t number)                            \
    {                                                                                              \
        on_unsigned(context, number);                                                              \
    }                                                                                              \
    static void on_negative##bits(void *context, uint##bits##_t number)                            \
    {                                                                                              \
        on_negative(context, number);                                                              \
    }
ON_NARROW_INTEGERS(8)
ON_NARROW_INTEGERS(16)
ON_NARROW_INTEGERS(32)

// In quotes, since JSON has no number for NaN or an infinity.
static void on_double(void *context, double number)
{
    char digits[NUMBER_TEXT_SIZE];
    on_text(context, (cbor_data)digits, (size_t)(double_text(digits, number) - digits));
}

static void on_float(void *context, float number)
{
    on_double(context, number);
}

static void on_bool(void *context, bool truth)
{
    const char *word = truth ? "true" : "false";
    add_word(context, word, word + strlen(word));
}

static void on_null(void *context)
{
    static const char WORD[] = "null";
    add_word(context, WORD, WORD + strlen(WORD));
}

static void on_bytes(void *context, cbor_data bytes __attribute__((unused)),
                     size_t size __attribute__((unused)))
{
    refuse(context);
}

static void on_tag(void *context, uint64_t tag __attribute__((unused)))
{
    refuse(context);
}

// clang-format off
static const struct cbor_callbacks CALLBACKS = {
    .uint8 = on_unsigned8, .uint16 = on_unsigned16, .uint32 = on_unsigned32, .uint64 = on_unsigned,
    .negint8 = on_negative8, .negint16 = on_negative16, .negint32 = on_negative32,
    .negint64 = on_negative,
    .float2 = on_float, .float4 = on_float, .float8 = on_double,
    .string = on_text, .boolean = on_bool, .null = on_null,
    .array_start = on_array, .map_start = on_map,
    .indef_array_start = on_endless_array, .indef_map_start = on_endless_map,
    .indef_break = on_break,
    .byte_string = on_bytes, .tag = on_tag,
    .byte_string_start = refuse, .string_start = refuse, .undefined = refuse,
};
// clang-format on

size_t cbor_text_add(struct cbor_text *text, const void *bytes, size_t size, struct buffer *out)
{
    size_t done = 0;
    text->out = out;
    while (done < size && !text->has_failed) {
        struct cbor_decoder_result result =
            cbor_stream_decode((cbor_data)bytes + done, size - done, &CALLBACKS, text);
        if (result.status == CBOR_DECODER_NEDATA)
            break;
        text->has_failed |= result.status != CBOR_DECODER_FINISHED;
        done += result.read;
    }
    return done;
}

void cbor_text_free(struct cbor_text *text)
{
    vector_free(&text->open);
}
