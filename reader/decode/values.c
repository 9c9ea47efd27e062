#include "reader/decode/values.h"

#include "base/alloc.h"
#include "model/absence.h"
#include "reader/decode/definitions.h"
#include "reader/decode/numbers.h"

#define ELLIPSIS "..."
#define MORE " more"

// The value that is being made, and the object that it is made from.
struct making {
    struct decoding *decoding;
    const struct json_node *node;
    struct value *value;
    unsigned nesting;
};

static void decode_into(struct decoding *decoding, const struct json_node *node,
                        struct value *value, unsigned nesting);

static const struct json_node *part(const struct making *making, const char *key,
                                    enum node_kind kind)
{
    return member_as(making->decoding, making->node, key, kind);
}

static void set_text(const struct making *making, enum value_kind kind,
                     const struct json_node *text)
{
    making->value->kind = kind;
    making->value->text = arena_copy(making->decoding->arena, text->text, text->size);
    making->value->count = text->size;
}

static void set_items(const struct making *making, enum value_kind kind,
                      const struct json_node *first, uint32_t count)
{
    struct value *items = arena_alloc(making->decoding->arena, count * sizeof(*items));
    for (uint32_t i = 0; i < count; i++, first = first->next)
        decode_into(making->decoding, first, &items[i], making->nesting + 1);
    making->value->kind = kind;
    making->value->items = items;
    making->value->count = count;
}

static bool ends_with(const struct json_node *string, const char *end)
{
    return string->size >= strlen(end) &&
           memcmp(string->text + string->size - strlen(end), end, strlen(end)) == 0;
}

static void make_int(const struct making *making)
{
    decode_integer(making->decoding, part(making, "i", NODE_NUMBER), making->value);
}

static void make_int128(const struct making *making)
{
    const struct json_node *digits = node_member(making->node, "i");
    if (digits && digits->kind == NODE_STRING)
        decode_integer(making->decoding, digits, making->value);
    else
        make_int(making);
}

static void make_big_int(const struct making *making)
{
    decode_base64_integer(making->decoding, part(making, "b", NODE_STRING), making->value);
    making->value->negative = part(making, "negative", NODE_BOOL)->size;
}

static void make_float(const struct making *making)
{
    const struct json_node *number = node_member(making->node, "f");
    if (!number || number->kind != NODE_STRING)
        number = part(making, "f", NODE_NUMBER);
    set_text(making, is_float_text(number->text, number->size) ? VALUE_FLOAT : VALUE_RAW, number);
}

static void make_bool(const struct making *making)
{
    making->value->kind = VALUE_BOOL;
    making->value->integer = part(making, "b", NODE_BOOL)->size;
}

static void make_string(const struct making *making)
{
    const struct json_node *text = part(making, "text", NODE_STRING);
    const struct type *type = making->value->type;
    set_text(making, VALUE_STRING, text);
    // A typedef hides the brackets, and then only the size is left to go by.
    making->value->is_text_pointer =
        type && type->size == sizeof(uint64_t) && !strchr(type->name, '[');
    if (making->value->cut && ends_with(text, ELLIPSIS))
        making->value->count -= strlen(ELLIPSIS);
    making->value->is_fresh = node_is_true(node_member(making->node, "fresh"));
    making->value->block = member_number_or_zero(making->node, "block");
}

static void make_char(const struct making *making)
{
    set_text(making, VALUE_STRING, part(making, "c", NODE_STRING));
}

// In trace.json, only the text of an error shows what it stands for.
static enum absence absence_in(const struct value *error)
{
    static const char *const starts[] = { [ABSENCE_UNSET] = UNSET_TEXT,
                                          [ABSENCE_FREED] = FREED_START,
                                          [ABSENCE_RETURNED] = RETURNED_START,
                                          [ABSENCE_PAST_END] = PAST_END_TEXT };
    for (size_t i = ABSENCE_UNSET; i < COUNT_OF(starts); i++)
        if (error->count >= strlen(starts[i]) && !memcmp(error->text, starts[i], strlen(starts[i])))
            return (enum absence)i;
    return ABSENCE_NONE;
}

static void make_error(const struct making *making)
{
    set_text(making, VALUE_ERROR, part(making, "msg", NODE_STRING));
    making->value->absence = absence_in(making->value);
    const struct json_node *lying = node_member(making->node, "garbage");
    if (!lying || lying->kind != NODE_OBJECT || making->nesting > VALUE_MAX_NESTING ||
        value_absence(making->value) != ABSENCE_UNSET)
        return;
    struct value *garbage = arena_alloc(making->decoding->arena, sizeof(*garbage));
    decode_into(making->decoding, lying, garbage, making->nesting + 1);
    making->value->garbage = garbage;
}

static void make_none(const struct making *making)
{
    making->value->kind = VALUE_NONE;
}

static bool read_address(const struct json_node *text, uint64_t *address)
{
    static const char DIGITS[] = "0123456789abcdef";
    if (text->size < 3 || text->size > 18 || memcmp(text->text, "0x", 2) != 0)
        return false;
    uint64_t number = 0;
    for (uint32_t i = 2; i < text->size; i++) {
        const char *digit = memchr(DIGITS, text->text[i], sizeof(DIGITS) - 1);
        if (!digit)
            return false;
        number = number << 4 | (uint64_t)(digit - DIGITS);
    }
    *address = number;
    return true;
}

static void make_raw(const struct making *making)
{
    const struct json_node *text = part(making, "r", NODE_STRING);
    struct value *value = making->value;
    enum type_kind kind = value->type->kind;
    bool may_point = kind == TYPE_POINTER || kind == TYPE_STRING || kind == TYPE_FUNCTION;
    if (node_is_text(text, ELLIPSIS)) {
        value->kind = VALUE_OMITTED;
    } else if ((may_point || value->cut) && read_address(text, &value->address)) {
        value->kind = VALUE_ADDRESS;
        value->cut = value->cut ? value->cut : CUT_DEPTH;
    } else {
        bool is_float = kind == TYPE_FLOAT && is_float_text(text->text, text->size);
        set_text(making, is_float ? VALUE_FLOAT : VALUE_RAW, text);
    }
}

static void make_reference(const struct making *making)
{
    set_items(making, VALUE_REFERENCE, part(making, "dereferenced", NODE_OBJECT), 1);
    making->value->address = member_number(making->decoding, making->node, "address");
    making->value->is_mutable = node_is_true(node_member(making->node, "mutable"));
    making->value->is_fresh = node_is_true(node_member(making->node, "fresh"));
    making->value->block = member_number_or_zero(making->node, "block");
}

// The N of "... N more", or 0.
static uint64_t omitted_count(const struct value *last)
{
    size_t start = strlen(ELLIPSIS " "), around = start + strlen(MORE);
    uint64_t count = 0;
    bool is_note = last->kind == VALUE_RAW && last->count > around &&
                   memcmp(last->text, ELLIPSIS " ", start) == 0 &&
                   memcmp(last->text + last->count - strlen(MORE), MORE, strlen(MORE)) == 0 &&
                   digits_to_number(last->text + start, last->count - around, &count);
    return is_note ? count : 0;
}

static void make_sequence(const struct making *making)
{
    const struct json_node *elements = part(making, "elements", NODE_ARRAY);
    struct value *value = making->value;
    set_items(making, VALUE_SEQUENCE, elements->first, elements->size);
    value->omitted = value->count ? omitted_count(&value->items[value->count - 1]) : 0;
    value->count -= value->omitted != 0;
    value->block = member_number_or_zero(making->node, "block");
}

static void make_struct(const struct making *making)
{
    const struct json_node *fields = part(making, "field_values", NODE_ARRAY);
    const struct type *type = making->value->type;
    set_items(making, VALUE_STRUCT, fields->first, fields->size);
    if (!type->fields)
        making->value->type = made_up_struct(making->decoding, type, fields->size, NULL);
    else if (type->field_count != fields->size)
        decoding_fail(making->decoding,
                      "a Struct has %u values, but its type '%.60s' has %u fields", fields->size,
                      type->name, type->field_count);
}

static void make_tuple(const struct making *making)
{
    const struct json_node *elements = part(making, "elements", NODE_ARRAY);
    set_items(making, VALUE_STRUCT, elements->first, elements->size);
    making->value->type =
        made_up_struct(making->decoding, making->value->type, elements->size, NULL);
}

static void make_variant(const struct making *making)
{
    const char *label =
        decode_text(making->decoding->arena, part(making, "discriminator", NODE_STRING));
    set_items(making, VALUE_STRUCT, part(making, "contents", NODE_OBJECT), 1);
    making->value->type = made_up_struct(making->decoding, making->value->type, 1, label);
}

static enum value_cut cut_of(const struct json_node *cut)
{
    return !cut                              ? CUT_NONE
           : node_is_text(cut, "elements")   ? CUT_ELEMENTS
           : node_is_text(cut, "text")       ? CUT_TEXT
           : node_is_text(cut, "cycle")      ? CUT_CYCLE
           : node_is_text(cut, "unreadable") ? CUT_UNREADABLE
                                             : CUT_NONE;
}

struct maker {
    const char *kind;
    size_t kind_size;
    void (*make)(const struct making *making);
    bool nests;
};

static const struct maker *maker_of(const struct json_node *kind)
{
#define KIND(name) name, sizeof(name) - 1
    static const struct maker MAKERS[] = {
        { KIND("Int"), make_int, false },        { KIND("Raw"), make_raw, false },
        { KIND("Struct"), make_struct, true },   { KIND("Reference"), make_reference, true },
        { KIND("None"), make_none, false },      { KIND("String"), make_string, false },
        { KIND("Float"), make_float, false },    { KIND("Sequence"), make_sequence, true },
        { KIND("Bool"), make_bool, false },      { KIND("Error"), make_error, false },
        { KIND("BigInt"), make_big_int, false }, { KIND("Tuple"), make_tuple, true },
        { KIND("Variant"), make_variant, true }, { KIND("Char"), make_char, false },
        { KIND("Int128"), make_int128, false },
    };
#undef KIND
    for (const struct maker *maker = MAKERS; maker < MAKERS + COUNT_OF(MAKERS); maker++)
        if (maker->kind_size == kind->size && memcmp(maker->kind, kind->text, kind->size) == 0)
            return maker;
    return NULL;
}

static void decode_into(struct decoding *decoding, const struct json_node *node,
                        struct value *value, unsigned nesting)
{
    if (!node || node->kind != NODE_OBJECT)
        node = decode_as(decoding, node, NODE_OBJECT, "value");
    const struct json_node *kind = member_as(decoding, node, "kind", NODE_STRING);
    const struct maker *maker = maker_of(kind);
    *value = (struct value){ .kind = VALUE_OMITTED };
    if (maker) {
        value->type = defined_type(decoding, member_number(decoding, node, "type_id"));
        value->cut = cut_of(node_member(node, "cut"));
        if (!maker->nests || nesting <= VALUE_MAX_NESTING + 1)
            maker->make(&(struct making){ decoding, node, value, nesting });
        else
            decoding_skip(decoding, SKIPPED_NESTING, "a value nests more than %u levels deep",
                          nesting);
        return;
    }
    value->type = catalog_none_type(decoding->catalog);
    if (node_is_text(kind, "Cell")) {
        value->kind = VALUE_CELL;
        value->address = member_number(decoding, node, "place");
        decoding->met_cell = true;
    } else if (!decoding->fault) {
        decoding_skip(decoding, SKIPPED_VALUE, "the value kind '%.*s' is unknown",
                      QUOTED(kind->text, kind->size));
    }
}

const struct value *decode_value(struct decoding *decoding, const struct json_node *node)
{
    struct value *value = arena_alloc(decoding->arena, sizeof(*value));
    decode_into(decoding, node, value, 0);
    return value;
}

struct variable decode_variable(struct decoding *decoding, const struct json_node *payload)
{
    struct variable variable = { .address = node_member(payload, "at")
                                                ? member_number_or_zero(payload, "at")
                                                : ADDRESS_AS_BEFORE };
    variable.name = defined_name(decoding, member_number(decoding, payload, "variable_id"));
    variable.value = decode_value(decoding, node_member(payload, "value"));
    return variable;
}
