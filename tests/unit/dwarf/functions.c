#include "tests/unit/dwarf/sample.h"

#include "base/buffer.h"
#include "base/guard.h"

static const struct sample_text program = {
    .header = "static int twice(int n)\n"
              "{ return n * 2; }\n",
    .main = "#include \"header.h\"\n"
            "int old(c, x) char c; float x; { return c + x; }\n"
            "int main(int argc, char **argv)\n"
            "{\n"
            "    int first = twice(argc);\n"
            "    static int second;\n"
            "    extern int elsewhere;\n"
            "    { int inner = __func__[0]; second += inner + elsewhere; }\n"
            "    return first;\n"
            "}\n",
    .other = "int elsewhere; void nothing(void) {}\n",
};

static void assert_path(const struct sample *sample, const char *actual, const char *name)
{
    AUTO_FREE char *expected = alloc_format("%s/%s", sample->folder, name);
    ck_assert_str_eq(actual, expected);
}

static void assert_variables(const struct debug_scope *scope, const char *expected)
{
    AUTO_BUFFER struct buffer names = { 0 };
    for (size_t i = 0; i < scope->variable_count; i++)
        buffer_format(&names, "%s%s", i ? " " : "", scope->variables[i].name);
    ck_assert_str_eq(buffer_string(&names), expected);
}

static void check_functions(const struct sample *sample)
{
    size_t count;
    const struct debug_function *functions = debug_info_functions(sample->info, &count);
    ck_assert_uint_eq(count, 4);
    for (const struct debug_function *at = functions; at < functions + count; at++) {
        const struct elf_symbol *symbol = elf_file_symbol(sample->file, at->name);
        ck_assert_uint_eq(at->entry, symbol->address);
        ck_assert_ptr_eq(debug_info_function_at(sample->info, at->entry + symbol->size - 1), at);
        ck_assert_ptr_ne(debug_info_function_at(sample->info, at->entry + symbol->size), at);
        ck_assert_uint_eq(sample_body(sample, at->name)->rows->address, at->entry);
    }
}

static void check_main(const struct sample *sample)
{
    const struct function_body *body = sample_body(sample, "main");
    assert_path(sample, body->path, "main.c");
    ck_assert(body->path == body->unit_path && body->path == body->rows->path);
    ck_assert(body->line == 3 && body->rows->line == 4);
    ck_assert(body->is_c && body->is_external && body->convention <= CONVENTION_UNSTATED &&
              !body->is_optimised);
    assert_variables(&body->scope, "argc argv first second");
    assert_variables(body->scope.children, "inner");
    ck_assert_uint_gt(body->scope.children->ranges->start, body->scope.ranges->start);
    ck_assert_uint_eq(variable_in(body, "first")->line, 5);
    uint64_t base = evaluate(location_at(&body->frame_base, 0)->parts->expression);
    ck_assert(base == TEST_CFA || base == TEST_REGISTERS * 6L);
    const struct location *second = location_at(&variable_in(body, "second")->locations, 0);
    ck_assert_int_eq(second->parts->expression.operations->kind, OPERATION_ADDRESS);
}

static void check_program(const char *compiler, const char *flags)
{
    struct sample sample = sample_build(compiler, flags, program);
    check_functions(&sample);
    check_main(&sample);
    const struct function_body *twice = sample_body(&sample, "twice");
    assert_path(&sample, twice->path, "include/header.h");
    ck_assert(twice->rows->path == twice->path && !twice->is_external);
    const struct function_body *old = sample_body(&sample, "old");
    assert_variables(&old->scope, "c x");
    ck_assert_str_eq(variable_in(old, "x")->type->name, "float");
    ck_assert_int_eq(sample_body(&sample, "nothing")->result->kind, DEBUG_VOID);
    sample_close(&sample);
}

TEST(functions_have_their_places_lines_and_variables)
{
    for (const char *const *compiler = sample_compilers; *compiler; compiler++)
        check_program(*compiler, "");
}

TEST(every_way_of_linking_reads_the_same)
{
    check_program("gcc -g", "-static");
    check_program("gcc -g", "-no-pie -O2 -O0");
    check_program("clang -g", "-shared -fPIC -ffunction-sections");
}

TEST(a_relative_compilation_folder_counts_from_the_current_one)
{
    ck_assert_int_eq(chdir("/usr"), 0);
    struct sample sample = sample_build("gcc -g", "-fdebug-prefix-map=\"$PWD\"=./build", program);
    ck_assert_str_eq(sample_body(&sample, "main")->rows->path, "/usr/build/main.c");
    ck_assert_str_eq(sample_body(&sample, "twice")->path, "/usr/build/include/header.h");
    sample_close(&sample);
}

TEST(a_file_without_dwarf_of_its_own_has_no_functions)
{
    const char *flags[] = { "", "-g -gsplit-dwarf", "-gdwarf-4 -gsplit-dwarf" };
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        struct sample sample = sample_build("gcc", flags[i], program);
        ck_assert_ptr_null(sample_find(&sample, "main"));
        ck_assert_int_eq(debug_info_problem(sample.info) != NULL, i > 0); // The .dwo is gone.
        sample_close(&sample);
    }
}

TEST(discarded_code_leaves_no_function_and_no_rows)
{
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, "int main(void) { return 0; }\nvoid dead(volatile int n) {\n");
    for (int i = 0; i < 1000; i++) // long enough to reach from address 0 over main()
        buffer_add_string(&text, "n++;\n");
    buffer_add_string(&text, "}\n");
    for (const char *const *compiler = sample_compilers; *compiler; compiler++) {
        struct sample sample = sample_build(*compiler, "-ffunction-sections -Wl,--gc-sections",
                                            (struct sample_text){ .main = buffer_string(&text) });
        ck_assert_ptr_null(sample_find(&sample, "dead"));
        const struct function_body *body = sample_body(&sample, "main");
        ck_assert_uint_gt(body->row_count, 0);
        for (size_t i = 0; i < body->row_count; i++)
            ck_assert_uint_eq(body->rows[i].line, 1);
        sample_close(&sample);
    }
}

static const struct sample_text optimised = {
    .main = "int opaque(int); __attribute__((cold, noreturn)) void fail(int);\n"
            "static inline int helper(int a, int b) { static int calls; return opaque(a + calls++) "
            "* b; }\n"
            "int work(int n) { const long constant = -3;\n"
            "  if (opaque(n) < 0) fail(opaque(n + 1));\n"
            "  return helper(n, opaque(2)) + constant; }\n",
};

TEST(optimised_code_has_location_lists_constants_and_inlined_calls)
{
    for (const char *const *compiler = sample_compilers; *compiler; compiler++) {
        struct sample sample = sample_build(*compiler, "-O2 -shared -fPIC", optimised);
        const struct debug_function *work = sample_find(&sample, "work");
        ck_assert_uint_eq(work->entry, elf_file_symbol(sample.file, "work")->address);
        ck_assert_uint_eq(work->range_count, elf_file_symbol(sample.file, "work.cold") ? 2 : 1);
        ck_assert_ptr_eq(debug_info_function_at(sample.info, work->ranges->start), work);

        const struct function_body *body = sample_body(&sample, "work");
        ck_assert(body->is_optimised);
        const struct location *n = location_at(&variable_in(body, "n")->locations, work->entry);
        ck_assert(n->parts->kind == PART_REGISTER && n->parts->dwarf_register == 5);
        const struct location_part *constant =
            variable_in(body, "constant")->locations.locations->parts;
        ck_assert(constant->kind == PART_BYTES && constant->size == 8);
        ck_assert_mem_eq(constant->bytes, &(int64_t){ -3 }, 8);
        ck_assert_str_eq(body->scope.children->inlined_name, "helper");
        ck_assert_str_eq(body->scope.children->variables[0].name, "a");
        ck_assert_str_eq(body->scope.children->variables[1].name, "b");
        sample_close(&sample);
    }
}

TEST(functions_are_found_in_namespaces_and_classes)
{
    const struct sample_text text = {
        .main =
            "namespace space { struct base { int b; }; struct shared { int s; };\n"
            "struct thing : base, virtual shared { static int all; int own; int get(int &r); };\n"
            "int thing::get(int &r) { struct local { static int in() { return 1; } };\n"
            "                         return r + local::in(); } }\n"
            "space::thing made;\n",
    };
    for (const char *const *compiler = sample_compilers; *compiler; compiler++) {
        struct sample sample = sample_build(*compiler, "-xc++ -shared -fPIC", text);
        ck_assert_ptr_nonnull(sample_find(&sample, "space::thing::get::local::in"));
        const struct function_body *body = sample_body(&sample, "space::thing::get");
        ck_assert(!body->is_c && body->line == 3);
        assert_variables(&body->scope, "this r");
        ck_assert_str_eq(variable_in(body, "r")->type->name, "int &");
        const struct debug_type *thing = debug_type_target(variable_in(body, "this")->type);
        ck_assert_uint_eq(thing->member_count, 3); // and the pointer to its virtual table
        ck_assert_uint_eq(member_in(thing, "space::base")->offset, 8);
        ck_assert_uint_eq(member_in(thing, "own")->offset, 12);
        sample_close(&sample);
    }
}
