// The spelling of values, and the cache of their text.
#include "base/utf8.h"
#include "tests/unit/writer/recording.h"
#include "writer/codetracer/json/value_json.h"
#include "writer/codetracer/json/variable_cache.h"
#include "writer/json_text.h"

#define TEXT(value_kind, literal, ...)                                                             \
    ((struct value){                                                                               \
        .kind = value_kind, .text = literal, .count = sizeof(literal) - 1, __VA_ARGS__ })

// `expected` is the JSON between the kind's key and the type's.
static void assert_json(struct value value, enum float_style style, const char *expected)
{
    struct trace_definitions definitions = { .type_count = 1 };
    AUTO_BUFFER struct buffer text = { 0 };
    value_json(&text, &value, &definitions, style);
    AUTO_FREE char *whole = alloc_format("{'kind':%s,'type_id':%d}", expected, value.type != NULL);
    ck_assert_str_eq(buffer_string(&text), with_quotes(whole));
    definitions_free(&definitions);
}

static void assert_spelt(struct value value, const char *expected)
{
    assert_json(value, FLOAT_NUMBER, expected);
}

TEST(each_kind_of_value_has_its_spelling)
{
    const struct value none = { .kind = VALUE_NONE };
    assert_spelt((struct value){ .kind = VALUE_INT, .integer = INT64_MIN },
                 "'Int','i':-9223372036854775808");
    assert_spelt(TEXT(VALUE_BIG_INT, "\xff\xff\xff\xff\xff\xff\xff\xff", ),
                 "'BigInt','b':'//////////8=','negative':false");
    assert_spelt(TEXT(VALUE_BIG_INT, "abcd", .negative = true),
                 "'BigInt','b':'YWJjZA==','negative':true");
    assert_spelt((struct value){ .kind = VALUE_BOOL }, "'Bool','b':false");
    assert_spelt(TEXT(VALUE_STRING, "\0\n\xff", ), "'String','text':'\\u0000\\n\\\\xFF'");
    assert_spelt(TEXT(VALUE_RAW, "CM", ), "'Raw','r':'CM'");
    assert_spelt(TEXT(VALUE_ERROR, "<optimized out>", ), "'Error','msg':'<optimized out>'");
    assert_spelt(
        (struct value){
            .kind = VALUE_REFERENCE, .items = &none, .count = 1, .address = UINT64_MAX },
        "'Reference','dereferenced':{'kind':'None','type_id':0},"
        "'address':18446744073709551615,'mutable':false");
}

TEST(cuts_are_visible_and_marked)
{
    assert_spelt(TEXT(VALUE_STRING, "a\xe2\x82", .cut = CUT_TEXT),
                 "'String','text':'a...','cut':'text'");
    assert_spelt((struct value){ .kind = VALUE_OMITTED, .cut = CUT_ELEMENTS },
                 "'Raw','r':'...','cut':'elements'");
    assert_spelt((struct value){ .kind = VALUE_SEQUENCE, .cut = CUT_ELEMENTS, .omitted = 900 },
                 "'Sequence','elements':[{'kind':'Raw','r':'... 900 more','type_id':0}],"
                 "'is_slice':false,'cut':'elements'");
    struct value address = { .kind = VALUE_ADDRESS, .address = 0x1f, .cut = CUT_DEPTH };
    assert_spelt(address, "'Raw','r':'0x1f'");
    address.cut = CUT_CYCLE;
    assert_spelt(address, "'Raw','r':'0x1f','cut':'cycle'");
    address.cut = CUT_UNREADABLE;
    assert_spelt(address, "'Raw','r':'0x1f','cut':'unreadable'");
}

TEST(floats_follow_the_style)
{
    const struct type long_double = { .kind = TYPE_FLOAT, .size = 16 };
    assert_json(TEXT(VALUE_FLOAT, "1.5", ), FLOAT_NUMBER, "'Float','f':1.5");
    assert_json(TEXT(VALUE_FLOAT, "1.5", ), FLOAT_STRING, "'Float','f':'1.5'");
    assert_json(TEXT(VALUE_FLOAT, "1.5", ), FLOAT_RAW, "'Raw','r':'1.5'");
    assert_json(TEXT(VALUE_FLOAT, "-inf", ), FLOAT_NUMBER, "'Raw','r':'-inf'");
    assert_json(TEXT(VALUE_FLOAT, "NaN", ), FLOAT_STRING, "'Float','f':'NaN'");
    assert_json(TEXT(VALUE_FLOAT, "1e+999", .type = &long_double), FLOAT_NUMBER,
                "'Raw','r':'1e+999'");
}

// Without NUL, at which cJSON's strings end.
static char *random_text(struct arena *arena, uint64_t *seed, size_t pieces)
{
    static const char *const PIECES[] = { "a", "\"", "\\", "é", "€", "😀", "\xed\xa0\x80" };
    AUTO_BUFFER struct buffer text = { 0 };
    while (pieces--) {
        uint64_t choice = unit_random(seed);
        if (choice % 2)
            buffer_add_string(&text, PIECES[choice / 2 % COUNT_OF(PIECES)]);
        else
            buffer_add_byte(&text, (char)(1 + choice / 2 % 255));
    }
    return arena_string(arena, buffer_string(&text));
}

TEST(random_bytes_parse_back_as_their_spelling)
{
    struct arena arena = { 0 };
    uint64_t seed = 3;
    for (size_t i = 0; i < 500; i++) {
        const char *bytes = random_text(&arena, &seed, i % 50 ? i % 50 : 9000);
        AUTO_BUFFER struct buffer json = { 0 };
        json_add_string(&json, bytes);
        cJSON *parsed = cJSON_ParseWithOpts(buffer_string(&json), NULL, true);
        AUTO_FREE char *spelling = json_spelling(bytes);
        AUTO_FREE char *spelt_again = json_spelling(spelling);
        ck_assert_pstr_eq(cJSON_GetStringValue(parsed), spelling);
        ck_assert_str_eq(spelt_again, spelling);
        cJSON_Delete(parsed);
    }
    arena_free(&arena);
}

static struct value random_value(struct recording *r, uint64_t *seed, int depth)
{
    static const enum value_kind KINDS[] = { VALUE_INT, VALUE_STRING, VALUE_REFERENCE,
                                             VALUE_SEQUENCE, VALUE_STRUCT };
    struct arena *arena = &r->catalog.arena;
    struct value value = { .kind = KINDS[unit_random(seed) % (depth ? COUNT_OF(KINDS) : 2)],
                           .type = r->int_type,
                           .integer = (int32_t)unit_random(seed) };
    if (value.kind == VALUE_STRING) {
        value.text = random_text(arena, seed, unit_random(seed) % 30);
        value.count = strlen(value.text);
    } else if (value.kind != VALUE_INT) {
        value.count = value.kind == VALUE_REFERENCE ? 1 : unit_random(seed) % 5;
        struct value *items = arena_zeroed(arena, value.count, sizeof(*items));
        for (uint32_t i = 0; i < value.count; i++)
            items[i] = random_value(r, seed, depth - 1);
        value.items = items;
    }
    if (value.kind == VALUE_STRUCT) {
        static const struct field FIELDS[5];
        AUTO_FREE char *name = alloc_format("s%u", value.count);
        struct type *type = add_type(r, TYPE_STRUCT, name, 0);
        type->fields = FIELDS;
        type->field_count = value.count;
        value.type = type;
    }
    return value;
}

static bool is_same(const struct value *value, const cJSON *json)
{
    if (value->kind == VALUE_INT)
        return cJSON_GetNumberValue(member(json, "i")) == (double)value->integer;
    if (value->kind == VALUE_REFERENCE)
        return is_same(value->items, member(json, "dereferenced"));
    if (value->kind == VALUE_STRING) {
        AUTO_FREE char *spelling = json_spelling(value->text);
        return strcmp(member(json, "text")->valuestring, spelling) == 0;
    }
    const cJSON *items = member(json, value->kind == VALUE_STRUCT ? "field_values" : "elements");
    bool same = items && cJSON_GetArraySize(items) == (int)value->count;
    for (uint32_t i = 0; same && i < value->count; i++)
        same = is_same(&value->items[i], cJSON_GetArrayItem(items, (int)i));
    return same;
}

enum { RANDOM_STEPS = 600, RANDOM_VARIABLES = 4 };

// Checks each value that it reads back, and returns the trace's text.
static char *record_random_values(bool with_versions)
{
    struct recording r;
    recording_start(&r, (struct codetracer_options){ 0 });
    EMIT(&r, call_event(1, r.main, NULL, 0));
    const struct value **expected =
        arena_zeroed(&r.catalog.arena, RANDOM_STEPS * RANDOM_VARIABLES, sizeof(*expected));
    struct variable variables[RANDOM_VARIABLES];
    uint64_t seed = 4;
    for (int i = 0; i < RANDOM_STEPS * RANDOM_VARIABLES; i++) {
        int index = i % RANDOM_VARIABLES;
        if (i == index || unit_random(&seed) % 3 == 0) {
            struct value value = random_value(&r, &seed, index);
            variables[index] = int_variable(&r, &"abcd"[index], 8 + unit_random(&seed) % 8 / 7);
            variables[index].value = arena_copy(&r.catalog.arena, &value, sizeof(value));
            // The last two share an entry of the cache, and often a version too.
            variables[index].slot = index == 3 ? 2 + CACHE_ENTRIES : index;
            variables[index].version = with_versions ? 1 + i / RANDOM_VARIABLES : 0;
        }
        expected[i] = variables[index].value;
        if (index == RANDOM_VARIABLES - 1)
            EMIT(&r, step_event(&r, 1, 2, variables, RANDOM_VARIABLES));
    }
    assert_ok(recording_finish(&r));
    int seen = 0;
    const cJSON *event;
    cJSON_ArrayForEach(event, r.events) {
        if (member(event, "Value"))
            ck_assert(is_same(expected[seen++], member(event->child, "value")));
    }
    ck_assert_int_eq(seen, RANDOM_STEPS * RANDOM_VARIABLES);
    char *text = alloc_string(r.text);
    recording_free(&r);
    return text;
}

TEST(random_values_parse_back_with_and_without_the_cache)
{
    SCRATCH(folder);
    AUTO_FREE char *cached = record_random_values(true);
    AUTO_FREE char *uncached = record_random_values(false);
    ck_assert(strcmp(cached, uncached) == 0);
}

TEST(full_cache_forgets_and_goes_on)
{
    struct variable_cache cache = { 0 };
    char text[1000];
    for (uint32_t slot = 0; slot < 30000; slot++) {
        struct variable variable = { .slot = slot, .version = 1 };
        memset(text, (int)slot, sizeof(text));
        variable_cache_store(&cache, &variable, text, sizeof(text));
        const struct cached_text *found = variable_cache_find(&cache, &variable);
        if (!found || memcmp(cache.texts.bytes + found->offset, text, sizeof(text)) != 0)
            ck_abort_msg("slot %u is lost", slot);
    }
    ck_assert_ptr_null(variable_cache_find(&cache, &(struct variable){ .slot = 0, .version = 1 }));
    ck_assert_uint_lt(cache.texts.capacity, 12 << 20);
    variable_cache_free(&cache);
}
