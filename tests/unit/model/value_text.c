#include "model/value_text.h"
#include "tests/unit/unit.h"

#define TEXT(value_kind, literal, ...)                                                             \
    (&(struct value){                                                                              \
        .kind = value_kind, .text = literal, .count = sizeof(literal) - 1, __VA_ARGS__ })
#define INTEGER(of_type, number)                                                                   \
    {                                                                                              \
        .kind = VALUE_INT, .type = (of_type), .integer = (number)                                  \
    }

static const struct type INT = { .kind = TYPE_INT, .size = 4 };
static const struct type CHAR = { .kind = TYPE_CHAR, .size = 1 };
static const struct type POINTER = { .kind = TYPE_POINTER, .size = 8 };

static void assert_shows(const struct value *value, size_t limit, const char *expected)
{
    AUTO_BUFFER struct buffer text = { 0 };
    value_text(&text, value, limit);
    ck_assert_str_eq(buffer_string(&text), expected);
}

TEST(scalars_read_as_in_c)
{
    assert_shows(&(struct value)INTEGER(&INT, -12), 0, "-12");
    assert_shows(&(struct value)INTEGER(&CHAR, 97), 0, "97 'a'");
    assert_shows(&(struct value)INTEGER(&CHAR, '\''), 0, "39 '\\''");
    assert_shows(&(struct value)INTEGER(&CHAR, 0), 0, "0 '\\0'");
    assert_shows(&(struct value)INTEGER(&CHAR, -1), 0, "-1 '\\xFF'");
    assert_shows(&(struct value)INTEGER(&CHAR, 300), 0, "300");
    assert_shows(&(struct value){ .kind = VALUE_BOOL, .integer = 1 }, 0, "true");
    assert_shows(&(struct value){ .kind = VALUE_ADDRESS, .address = 0xbeef }, 0, "0xbeef");
    assert_shows(TEXT(VALUE_FLOAT, "1.5", ), 1, "1.5");
    assert_shows(TEXT(VALUE_ERROR, "<optimized out>", ), 1, "<optimized out>");
    assert_shows(TEXT(VALUE_BIG_INT, "\xff\xff\xff\xff\xff\xff\xff\xff", ), 0,
                 "18446744073709551615");
    assert_shows(TEXT(VALUE_BIG_INT, "\x80\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", .negative = true), 0,
                 "-170141183460469231731687303715884105728");
}

TEST(strings_are_safe_and_cut_by_characters)
{
    assert_shows(TEXT(VALUE_STRING, "a\"\\\n\x1b\xff", ), 0, "\"a\\\"\\\\\\n\\x1B\\xFF\"");
    assert_shows(TEXT(VALUE_STRING, "äöü", ), 3, "\"äöü\"");
    assert_shows(TEXT(VALUE_STRING, "äöü", ), 2, "\"äö…\"");
    assert_shows(TEXT(VALUE_STRING, "ab\xc3", .cut = CUT_TEXT), 0, "\"ab...\"");
    assert_shows(TEXT(VALUE_RAW, "C\x1b", ), 0, "C\\x1B");
}

TEST(containers_name_their_parts)
{
    const struct field fields[] = { { "v", &INT, 0 }, { "next", &POINTER, 8 }, { "", &INT, 16 } };
    const struct type node = { .kind = TYPE_STRUCT, .fields = fields, .field_count = 3 };
    const struct value members[] = { INTEGER(&INT, 1),
                                     { .kind = VALUE_NONE, .type = &POINTER },
                                     { .kind = VALUE_OMITTED } };
    const struct value whole = {
        .kind = VALUE_STRUCT, .type = &node, .items = members, .count = 3
    };
    assert_shows(&(struct value){ .kind = VALUE_REFERENCE, .items = &whole, .count = 1 }, 0,
                 "&{v: 1, next: NULL, ...}");
    struct value sequence = { .kind = VALUE_SEQUENCE, .items = members, .count = 2, .omitted = 8 };
    assert_shows(&sequence, 0, "[1, NULL, ... 8 more]");
    sequence.count = 0;
    assert_shows(&sequence, 0, "[... 8 more]");
}
