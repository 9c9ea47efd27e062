#include "tests/unit/dwarf/sample.h"

#include "base/buffer.h"

// Each is declared with __typeof__, and must come back under the same name.
static const struct {
    const char *name;
    enum debug_type_kind kind;
    uint64_t size;
} spelt_types[] = {
    { "char", DEBUG_CHAR, 1 },
    { "signed char", DEBUG_SIGNED, 1 },
    { "unsigned char", DEBUG_UNSIGNED, 1 },
    { "unsigned short", DEBUG_UNSIGNED, 2 },
    { "unsigned int", DEBUG_UNSIGNED, 4 },
    { "unsigned long", DEBUG_UNSIGNED, 8 },
    { "long long", DEBUG_SIGNED, 8 },
    { "unsigned __int128", DEBUG_UNSIGNED, 16 },
    { "_Bool", DEBUG_BOOL, 1 },
    { "float", DEBUG_FLOAT, 4 },
    { "long double", DEBUG_X87, 16 },
    { "quad", DEBUG_FLOAT, 16 },
    { "float _Complex", DEBUG_COMPLEX, 8 },
    { "long double _Complex", DEBUG_COMPLEX, 32 },
    { "const volatile int", DEBUG_SIGNED, 4 },
    { "void *", DEBUG_POINTER, 8 },
    { "const char *const *", DEBUG_POINTER, 8 },
    { "int *restrict", DEBUG_POINTER, 8 },
    { "struct node *", DEBUG_POINTER, 8 },
    { "int[2][300]", DEBUG_ARRAY, 2400 },
    { "char[256]", DEBUG_ARRAY, 256 },
    { "const int[3]", DEBUG_ARRAY, 12 },
    { "int *[3]", DEBUG_ARRAY, 24 },
    { "int (*)[3]", DEBUG_POINTER, 8 },
    { "int (*)(void)", DEBUG_POINTER, 8 },
    { "int (*)()", DEBUG_POINTER, 8 },
    { "char *(*[2])(long, void (*)(int), ...)", DEBUG_ARRAY, 16 },
};

TEST(types_are_named_as_c_spells_them)
{
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, "typedef __float128 quad; struct node; struct all {");
    for (size_t i = 0; i < COUNT_OF(spelt_types); i++)
        buffer_format(&text, "__typeof__(%s) v%zu;", spelt_types[i].name, i);
    buffer_add_string(&text, "}; int main(void) { struct all all; }");
    for (const char *const *compiler = sample_compilers; *compiler; compiler++) {
        struct sample sample =
            sample_build(*compiler, "", (struct sample_text){ .main = buffer_string(&text) });
        const struct debug_type *all = variable_in(sample_body(&sample, "main"), "all")->type;
        ck_assert_uint_eq(all->member_count, COUNT_OF(spelt_types));
        for (size_t i = 0; i < COUNT_OF(spelt_types); i++) {
            const struct debug_type *type = all->members[i].type;
            ck_assert_str_eq(type->name, spelt_types[i].name);
            ck_assert_msg(type->kind == spelt_types[i].kind && type->size == spelt_types[i].size,
                          "%s: %s", *compiler, type->name);
        }
        sample_close(&sample);
    }
}

static const struct sample_text aggregates = {
    .main = "typedef struct node node_t;\n"
            "typedef const node_t fixed_t;\n"
            "struct node { node_t *next; union { int i; char c; }; struct { int x; } in;\n"
            "              _Atomic int atomic; int none[0]; int rest[]; };\n"
            "struct __attribute__((packed)) bits { char c; unsigned a:3; int b:31; long l:63; };\n"
            "enum mixed { LOW = -2, BYTE = 200, WORD = 40000 };\n"
            "enum high { TOP = 0xffffffff };\n"
            "typedef float lanes __attribute__((vector_size(16)));\n"
            "int main(void) { fixed_t node; struct bits bits; enum mixed mixed; enum high high;\n"
            "                 lanes vector; short grid[2][3]; long double _Complex z; }\n",
};

static void check_node(const struct debug_type *node)
{
    ck_assert(node->is_const && !node->plain->is_const);
    ck_assert_str_eq(node->name, "fixed_t");
    ck_assert_str_eq(node->plain->name, "struct node");
    ck_assert_ptr_eq(debug_type_target(member_in(node, "next")->type)->plain, node->plain);
    ck_assert_ptr_null(node->members[1].name);
    ck_assert_int_eq(node->members[1].type->kind, DEBUG_UNION);
    ck_assert_str_eq(member_in(node, "in")->type->name, "struct {...}");
    ck_assert_uint_eq(member_in(node, "in")->offset, 12);
    ck_assert_int_eq(member_in(node, "atomic")->type->kind, DEBUG_SIGNED);
    ck_assert_str_eq(member_in(node, "none")->type->name, "int[0]");
    ck_assert_int_eq(member_in(node, "rest")->type->length, LENGTH_UNKNOWN);
}

static void check_bit_field(const struct debug_member *member, unsigned first, unsigned width)
{
    ck_assert_uint_eq(member->offset, first / 8);
    ck_assert_uint_eq(member->bit_offset, first % 8);
    ck_assert_uint_eq(member->bit_size, width);
}

static void check_enums(const struct debug_type *mixed, const struct debug_type *high)
{
    ck_assert(mixed->is_signed && mixed->enumerator_count == 3);
    ck_assert_str_eq(mixed->enumerators[0].name, "LOW");
    ck_assert_int_eq((int64_t)mixed->enumerators[0].value, -2);
    ck_assert_uint_eq(mixed->enumerators[1].value, 200);
    ck_assert_uint_eq(mixed->enumerators[2].value, 40000);
    ck_assert(!high->is_signed && high->enumerators->value == UINT32_MAX);
}

static void check_aggregates(const char *compiler, const char *flags)
{
    struct sample sample = sample_build(compiler, flags, aggregates);
    const struct function_body *body = sample_body(&sample, "main");
    check_node(variable_in(body, "node")->type);
    const struct debug_type *bits = variable_in(body, "bits")->type;
    check_bit_field(member_in(bits, "a"), 8, 3);
    check_bit_field(member_in(bits, "b"), 11, 31);
    check_bit_field(member_in(bits, "l"), 42, 63);
    check_enums(variable_in(body, "mixed")->type, variable_in(body, "high")->type);
    const struct debug_type *vector = variable_in(body, "vector")->type;
    ck_assert(vector->is_vector && vector->count == 4 && vector->size == 16);
    const struct debug_type *grid = variable_in(body, "grid")->type;
    ck_assert(grid->count == 2 && grid->element->count == 3 && grid->element->size == 6);
    ck_assert_str_eq(grid->element->name, "short[3]");
    ck_assert_int_eq(variable_in(body, "z")->type->element->kind, DEBUG_X87);
    sample_close(&sample);
}

TEST(aggregates_have_their_layout)
{
    for (const char *const *compiler = sample_compilers; *compiler; compiler++)
        check_aggregates(*compiler, "");
}

TEST(aggregates_are_the_same_in_other_encodings)
{
    check_aggregates("gcc -gdwarf-2", "");
    check_aggregates("gcc -gdwarf-4", "-fdebug-types-section");
    check_aggregates("gcc -gdwarf-5", "-fdebug-types-section");
    check_aggregates("gcc -gdwarf-5", "-gdwarf64 -gz");
    check_aggregates("gcc -gdwarf-4", "-gz=zlib-gnu");
}

TEST(a_vla_says_how_to_compute_its_length)
{
    const struct sample_text text = {
        .main = "int main(int n, char **v) { int tall[n][3], wide[3][n]; return **tall + **wide; }",
    };
    for (const char *const *compiler = sample_compilers; *compiler; compiler++) {
        struct sample sample = sample_build(*compiler, "", text);
        const struct function_body *body = sample_body(&sample, "main");
        const struct debug_type *tall = variable_in(body, "tall")->type;
        ck_assert(tall->length == LENGTH_COMPUTED && tall->size == 0 && tall->element->size == 12);
        const struct location *count = location_at(tall->computed_count, body->rows->address);
        ck_assert_int_eq(count->parts->kind, PART_VALUE);
        // What the test's machine loads is even, and only gcc's upper bound needs 1 added.
        ck_assert_uint_eq(evaluate(count->parts->expression) % 2, **compiler == 'g');
        const struct debug_type *wide = variable_in(body, "wide")->type;
        ck_assert(wide->count == 3 && wide->size == 0 && wide->element->length == LENGTH_COMPUTED);
        ck_assert(!body->is_optimised);
        sample_close(&sample);
    }
}

static bool length_is_known_in(const struct function_body *body, const char *variable)
{
    return location_at(variable_in(body, variable)->type->computed_count, body->rows->address);
}

TEST(a_nested_function_does_not_read_an_outer_bound_from_its_own_frame)
{
    const struct sample_text text = {
        .main = "int main(int n, char **v) { typedef int row[n]; row outer;\n"
                "  int inner(int k) { row borrowed; int own[k]; return *own + *borrowed; }\n"
                "  return inner(1); }\n",
    };
    struct sample sample = sample_build("gcc", "-g", text);
    ck_assert(!length_is_known_in(sample_body(&sample, "inner"), "borrowed"));
    ck_assert(length_is_known_in(sample_body(&sample, "inner"), "own"));
    ck_assert(length_is_known_in(sample_body(&sample, "main"), "outer"));
    sample_close(&sample);
}

TEST(a_declared_struct_is_found_in_other_units_if_they_agree)
{
    const struct sample_text text = {
        .main = "typedef struct same same_t;\n"
                "int main(void) { same_t *same; struct differs *differs; struct absent *absent; }",
        .other = "struct same { int x; } ONE; struct differs { TYPE x; } TWO;",
    };
    struct sample sample;
    assert_ok(sample_try("gcc -g -c other.c -DONE=a -DTWO=b -DTYPE=int -o first.o && "
                         "clang -g -c other.c -DONE=c -DTWO=d -DTYPE=float -o second.o && "
                         "gcc -g main.c first.o second.o -o out",
                         text, &sample));
    const struct function_body *body = sample_body(&sample, "main");
    const struct debug_type *same = debug_type_target(variable_in(body, "same")->type);
    ck_assert_str_eq(same->name, "same_t");
    ck_assert_str_eq(member_in(same, "x")->type->name, "int");
    ck_assert_int_eq(debug_type_target(variable_in(body, "differs")->type)->kind, DEBUG_OPAQUE);
    ck_assert_int_eq(debug_type_target(variable_in(body, "absent")->type)->kind, DEBUG_OPAQUE);
    sample_close(&sample);
}

TEST(an_endless_chain_of_types_is_cut_short)
{
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, "typedef int t0;");
    for (int i = 0; i < 1000; i++)
        buffer_format(&text, "typedef t%d t%d;", i, i + 1);
    buffer_add_string(&text, "int main(void) { t50 near; t1000 far; }");
    struct sample sample =
        sample_build("gcc", "-g", (struct sample_text){ .main = buffer_string(&text) });
    const struct function_body *body = sample_body(&sample, "main");
    ck_assert_int_eq(variable_in(body, "near")->type->kind, DEBUG_SIGNED);
    ck_assert_int_eq(variable_in(body, "far")->type->kind, DEBUG_OPAQUE);
    sample_close(&sample);
}
