#include "writer/convert/value_cbor.h"

#include "base/alloc.h"
#include "base/base64.h"
#include "base/guard.h"
#include "log/codec.h"
#include "model/catalog.h"
#include "writer/convert/cbor_items.h"

#include <limits.h>

#define INLINE __attribute__((always_inline)) static inline

enum { MAX_LATEST_SIZE = 8 << 20 };

// Starts the map of a value or of a type's details, with so many keys besides `kind`.
INLINE void add_kind(struct buffer *out, const char *kind, size_t further_keys)
{
    cbor_add_map_head(out, 1 + further_keys);
    cbor_add_word(out, "kind");
    cbor_add_word(out, kind);
}

// Starts a value with so many keys between `kind` and `type_id`, and adds the first of them.
INLINE void start_value(struct buffer *out, const char *kind, size_t keys, const char *first_key)
{
    add_kind(out, kind, keys + 1);
    cbor_add_word(out, first_key);
}

static void copy_text(struct own_json *json, struct buffer *out)
{
    struct json_string text = own_json_string(json);
    cbor_add_text(out, text.bytes, text.size);
}

// `key` is a literal. These copy a field that follows another.
#define COPY_BOOL(json, out, key)                                                                  \
    (own_json_expect(json, ",\"" key "\":"), cbor_add_word(out, key),                              \
     cbor_add_bool(out, own_json_bool(json)))
#define COPY_NUMBER(json, out, key)                                                                \
    (own_json_expect(json, ",\"" key "\":"), cbor_add_word(out, key),                              \
     cbor_add_unsigned(out, own_json_number(json)))

static void copy_fields(struct own_json *json, struct buffer *out)
{
    size_t head = head_reserve(out), count = 0;
    for (; !own_json_take(json, "]") && !json->has_failed; count++) {
        if (count)
            own_json_expect(json, ",");
        own_json_expect(json, "{\"name\":");
        cbor_add_map_head(out, 2);
        cbor_add_word(out, "name");
        copy_text(json, out);
        COPY_NUMBER(json, out, "type_id");
        own_json_end_object(json);
    }
    cbor_fill_array_head(out, head, count);
}

void type_record(struct value_coder *coder, struct buffer *out)
{
    struct own_json *json = coder->json;
    uint64_t kind = own_json_field(json, "{\"kind\":", UCHAR_MAX + 1);
    buffer_add_byte(out, (char)kind);
    own_json_expect(json, ",\"lang_type\":");
    struct json_string name = own_json_string(json);
    put_bytes(out, name.bytes, name.size);
    own_json_expect(json, ",\"specific_info\":{\"kind\":");
    if (own_json_take(json, "\"Struct\",\"fields\":[")) {
        add_kind(out, "Struct", 1);
        cbor_add_word(out, "fields");
        copy_fields(json, out);
    } else if (own_json_take(json, "\"Pointer\"")) {
        add_kind(out, "Pointer", 1);
        COPY_NUMBER(json, out, "dereference_type_id");
    } else {
        own_json_expect(json, "\"None\"");
        add_kind(out, "None", 0);
    }
    own_json_expect(json, "},\"size\":");
    uint64_t size = own_json_number(json);
    vector_push(&coder->fits_double, kind == TYPE_FLOAT && size <= sizeof(double));
    own_json_end_object(json);
}

#define NUMBER_BYTES "0123456789+-.eE"

static bool parse_float(struct json_string text, double *ret)
{
    AUTO_FREE char *copy = alloc_format("%.*s", (int)text.size, text.bytes);
    char *end;
    *ret = strtod(copy, &end);
    return text.size && end == copy + text.size &&
           (!copy[strspn(copy, NUMBER_BYTES)] || json_string_is(text, "NaN") ||
            json_string_is(text, "inf") || json_string_is(text, "-inf"));
}

// The double that is nearest to the decimal, so that 0.1f shows as 0.1.
static bool float_of(struct value_coder *coder, struct json_string text, double *ret)
{
    if (!text.size || text.size > LONGEST_KNOWN_FLOAT)
        return parse_float(text, ret);
    if (!coder->floats)
        coder->floats = alloc_zeroed(KNOWN_FLOATS, sizeof(*coder->floats));
    struct known_float *known = &coder->floats[hash_bytes(text.bytes, text.size) % KNOWN_FLOATS];
    if (known->size == text.size && memcmp(known->text, text.bytes, text.size) == 0) {
        *ret = known->number;
        return true;
    }
    if (!parse_float(text, ret))
        return false;
    *known = (struct known_float){ .number = *ret, .size = (uint8_t)text.size };
    memcpy(known->text, text.bytes, text.size);
    return true;
}

static void add_float(struct buffer *out, double number)
{
    start_value(out, "Float", 1, "f");
    CBOR_ADD(out, cbor_encode_double, number);
}

static void copy_float(struct value_coder *coder, struct buffer *out)
{
    struct own_json *json = coder->json;
    struct json_string text = { json->at, strspn(json->at, NUMBER_BYTES) };
    if (text.size)
        json->at += text.size;
    else
        text = own_json_string(json);
    double number;
    if (float_of(coder, text, &number))
        add_float(out, number);
    else
        own_json_fail(json);
}

// Moves past the fields that ctrace adds, and reads the last one.
INLINE uint64_t take_type_id(struct value_coder *coder)
{
    struct own_json *json = coder->json;
    while (!own_json_take(json, ",\"type_id\":") && !json->has_failed)
        own_json_skip_field(json);
    return own_json_field(json, "", coder->fits_double.count);
}

// A float that trace.json has as text, by necessity or by --float, becomes a number here.
static void copy_raw(struct value_coder *coder, struct buffer *out)
{
    struct own_json *json = coder->json;
    struct json_string text = own_json_string(json);
    const char *end = json->at;
    uint64_t type_id = take_type_id(coder);
    if (json->has_failed)
        return;
    json->at = end;
    double number;
    if (coder->fits_double.items[type_id] && float_of(coder, text, &number)) {
        add_float(out, number);
    } else {
        start_value(out, "Raw", 1, "r");
        cbor_add_text(out, text.bytes, text.size);
    }
}

static void copy_big_int(struct own_json *json, struct buffer *out)
{
    struct json_string text = own_json_string(json);
    AUTO_FREE char *magnitude = alloc_resize(NULL, text.size + 1);
    size_t size = 0;
    if (!base64_decode(text.bytes, text.size, magnitude, &size))
        own_json_fail(json);
    start_value(out, "BigInt", 2, "b");
    CBOR_ADD(out, cbor_encode_bytestring_start, size);
    buffer_add(out, magnitude, size);
    COPY_BOOL(json, out, "negative");
}

static void copy_value(struct value_coder *coder, struct buffer *out, unsigned nesting);

static void copy_items(struct value_coder *coder, struct buffer *out, unsigned nesting)
{
    size_t head = head_reserve(out), count = 0;
    if (!own_json_take(coder->json, "]")) {
        do {
            copy_value(coder, out, nesting + 1);
            count++;
        } while (own_json_take(coder->json, ","));
        own_json_expect(coder->json, "]");
    }
    cbor_fill_array_head(out, head, count);
}

// All between the opening quote of the kind and the fields that every value may have.
INLINE void copy_payload(struct value_coder *coder, struct buffer *out, unsigned nesting)
{
    struct own_json *json = coder->json;
    if (own_json_take(json, "Int\",\"i\":")) {
        start_value(out, "Int", 1, "i");
        bool is_negative = own_json_take(json, "-");
        cbor_add_integer(out, is_negative, own_json_number(json));
    } else if (own_json_take(json, "Raw\",\"r\":")) {
        copy_raw(coder, out);
    } else if (own_json_take(json, "Float\",\"f\":")) {
        copy_float(coder, out);
    } else if (own_json_take(json, "None\"")) {
        add_kind(out, "None", 1);
    } else if (own_json_take(json, "Struct\",\"field_values\":[")) {
        start_value(out, "Struct", 1, "field_values");
        copy_items(coder, out, nesting);
    } else if (own_json_take(json, "Reference\",\"dereferenced\":")) {
        start_value(out, "Reference", 3, "dereferenced");
        copy_value(coder, out, nesting + 1);
        COPY_NUMBER(json, out, "address");
        COPY_BOOL(json, out, "mutable");
    } else if (own_json_take(json, "Error\",\"msg\":")) {
        start_value(out, "Error", 1, "msg");
        copy_text(json, out);
    } else if (own_json_take(json, "String\",\"text\":")) {
        start_value(out, "String", 1, "text");
        copy_text(json, out);
    } else if (own_json_take(json, "Sequence\",\"elements\":[")) {
        start_value(out, "Sequence", 2, "elements");
        copy_items(coder, out, nesting);
        COPY_BOOL(json, out, "is_slice");
    } else if (own_json_take(json, "Bool\",\"b\":")) {
        start_value(out, "Bool", 1, "b");
        cbor_add_bool(out, own_json_bool(json));
    } else if (own_json_take(json, "Tuple\",\"elements\":[")) {
        start_value(out, "Tuple", 1, "elements");
        copy_items(coder, out, nesting);
    } else {
        own_json_expect(json, "BigInt\",\"b\":");
        copy_big_int(json, out);
    }
}

static void copy_value(struct value_coder *coder, struct buffer *out, unsigned nesting)
{
    if (nesting > OWN_JSON_MAX_NESTING)
        own_json_fail(coder->json);
    own_json_expect(coder->json, "{\"kind\":\"");
    copy_payload(coder, out, nesting);
    cbor_add_word(out, "type_id");
    cbor_add_unsigned(out, take_type_id(coder));
    own_json_expect(coder->json, "}");
}

void value_cbor(struct value_coder *coder, struct buffer *out)
{
    copy_value(coder, out, 0);
}

static void forget_values(struct value_coder *coder)
{
    vector_each(known, &coder->latest) {
        buffer_free(&known->json);
        buffer_free(&known->cbor);
    }
    coder->latest_size = 0;
}

static void keep(struct value_coder *coder, struct buffer *kept, const char *start, const char *end)
{
    coder->latest_size -= kept->capacity;
    kept->size = 0;
    buffer_add(kept, start, (size_t)(end - start));
    coder->latest_size += kept->capacity;
}

void variable_cbor(struct value_coder *coder, uint64_t name, struct buffer *out)
{
    struct known_value *known = vector_at(&coder->latest, name);
    if (known->json.size && own_json_take_text(coder->json, &known->json)) {
        buffer_add(out, known->cbor.bytes, known->cbor.size);
        return;
    }
    const char *text = coder->json->at;
    size_t start = out->size;
    value_cbor(coder, out);
    if (coder->json->has_failed || coder->json->at - text > MAX_LATEST_SIZE / 8)
        return;
    if (coder->latest_size > MAX_LATEST_SIZE)
        forget_values(coder);
    keep(coder, &known->json, text, coder->json->at);
    keep(coder, &known->cbor, out->bytes + start, out->bytes + out->size);
}

void value_coder_free(struct value_coder *coder)
{
    forget_values(coder);
    vector_free(&coder->latest);
    vector_free(&coder->fits_double);
    free(coder->floats);
}
