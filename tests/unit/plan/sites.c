#include "tests/unit/plan/planned.h"
#include "tracer/plan/code/code.h"
#include "tracer/plan/passes.h"
#include "values/shape/shape.h"

static const char source[] =
    "int puts(const char *);\n"
    "int scopes(int n) {\n"
    "    int a = n;\n" // 3
    "    {\n"
    "        long n = 2;\n"
    "        a += n;\n" // 6
    "    }\n"
    "    int b = a;\n"
    "    return b;\n" // 9
    "}\n"
    "void loops(int n) {\n"
    "    for (int i = 0; i < n; i++) n--;\n"                             // 12
    "    for (int i = 0; i < n; i++) for (int k = 0; k < i; k++) n--;\n" // 13
    "    while (n)\n"
    "        n--;\n"
    "}\n"
    "void starts_with_loop(int n) {\n"
    "    do n--; while (n);\n"
    "}\n"
    "void prints(void) {\n"
    "    puts(\"\");\n"                    // 21
    "    puts(scopes(1) ? \"\" : \"\");\n" // 22
    "}\n"
    "void reads_itself(void) { __asm__(\"call 1f; 1: pop %rax\"); }\n"
    "void holds_data(void) { __asm__(\"jmp 1f; .byte 6; 1:\"); }\n";

// Sites with all these flags, on this line or for 0 on any.
static size_t count_sites(const struct function_plan *function, uint32_t line, uint32_t flags)
{
    size_t count = 0;
    for (size_t i = 0; i < function->site_count; i++)
        count += (!line || function->sites[i].line == line) &&
                 (function->sites[i].flags & flags) == flags;
    return count;
}

static void assert_shows(const struct function_plan *function, uint32_t line, uint32_t flag,
                         const char *expected)
{
    const struct site *site = function->sites;
    ck_assert_uint_eq(count_sites(function, line, flag), 1);
    while ((line && site->line != line) || !(site->flags & flag))
        site++;
    AUTO_BUFFER struct buffer text = { 0 };
    for (size_t i = 0; i < site->variable_count; i++)
        buffer_format(&text, "%s%s %s", i ? ", " : "", site->variables[i]->spec.shape->type->name,
                      site->variables[i]->spec.name);
    ck_assert_str_eq(buffer_string(&text), expected);
}

static void assert_visibility(const struct function_plan *scopes, const struct function_plan *loops)
{
    assert_shows(scopes, 3, SITE_STATEMENT, "int n");
    assert_shows(scopes, 6, SITE_STATEMENT, "long n, int a");
    assert_shows(scopes, 9, SITE_STATEMENT, "int n, int a, int b");
    assert_shows(scopes, 0, SITE_RETURNS, "int <result>");
    assert_shows(loops, 12, SITE_LOOP_HEAD, "int n, int i");
    assert_shows(loops, 0, SITE_RETURNS, "");
}

static void assert_loops(const struct planned *planned)
{
    const struct function_plan *loops = planned_function(planned, "loops");
    const struct function_plan *looped = planned_function(planned, "starts_with_loop");
    ck_assert_uint_eq(count_sites(loops, 13, SITE_LOOP_HEAD), 2);
    ck_assert_uint_eq(count_sites(loops, 0, SITE_LOOP_HEAD), 3);
    ck_assert_uint_eq(count_sites(looped, 0, SITE_ENTERS), 1);
    ck_assert_uint_eq(count_sites(looped, 0, SITE_ENTERS | SITE_LOOP_HEAD), 0);
}

static void assert_calls(const struct function_plan *prints)
{
    ck_assert_uint_eq(count_sites(prints, 21, SITE_CARRIES), 0);
    ck_assert_uint_eq(count_sites(prints, 22, SITE_CARRIES), 1);
    for (size_t i = 0; i < prints->instruction_count; i++)
        if (!i || instruction_is_call(&prints->instructions[i - 1]))
            ck_assert(prints->marks[i] & MARK_WAY_IN && prints->marks[i] & MARK_FREQUENT);
}

static void assert_sites_are_found(const struct function_plan *function)
{
    const struct site *next = function->sites;
    for (size_t i = 0, count; i < function->instruction_count; i++, next += count) {
        ck_assert_ptr_eq(function_sites_at(function, function->instructions[i].address, &count),
                         next);
        ck_assert_int_eq(count > 0, (function->marks[i] & MARK_SITE) > 0);
    }
    ck_assert_ptr_eq(next, function->sites + function->site_count);
}

TEST(both_compilers_give_the_sites_that_the_source_calls_for)
{
    for (const char *const *compiler = planned_compilers; *compiler; compiler++) {
        struct planned planned = planned_open(*compiler, source, usual_options);
        assert_visibility(planned_function(&planned, "scopes"),
                          planned_function(&planned, "loops"));
        assert_loops(&planned);
        assert_calls(planned_function(&planned, "prints"));
        assert_sites_are_found(planned_function(&planned, "loops"));
        planned_close(&planned);
    }
}

TEST(recording_only_calls_needs_two_sites)
{
    struct plan_options options = usual_options;
    options.calls_only = true;
    struct planned planned = planned_open("gcc", source, options);
    const struct function_plan *scopes = planned_function(&planned, "scopes");
    ck_assert_uint_eq(scopes->site_count, 2);
    assert_shows(scopes, 0, SITE_ARGUMENTS, "int n");
    planned_close(&planned);
}

static void keep_warning(void *context, const char *message)
{
    buffer_format(context, "%s\n", message);
}

static bool is_recorded(const struct planned *planned, const char *name)
{
    struct function_plan *function = planned->module->functions;
    while (strcmp(function->debug->name, name) != 0)
        function++;
    return plan_function(planned->plan, function);
}

TEST(code_that_is_unsafe_to_copy_or_to_patch_is_left_alone)
{
    AUTO_BUFFER struct buffer warnings = { 0 };
    struct plan_options options = usual_options;
    options.warn = keep_warning;
    options.warn_context = &warnings;
    struct planned planned = planned_open("gcc", source, options);
    ck_assert(planned_function(&planned, "loops")->can_be_copied);
    ck_assert(!planned_function(&planned, "reads_itself")->can_be_copied);
    ck_assert(!is_recorded(&planned, "holds_data") && !is_recorded(&planned, "holds_data"));
    planned.plan->tables.capacity = planned.plan->tables.size + 64;
    ck_assert(!is_recorded(&planned, "scopes"));
    ck_assert_str_eq(
        buffer_string(&warnings),
        "holds_data is not recorded: it holds bytes that are no instruction\n"
        "scopes is not recorded: ctrace's tables are full; try a smaller --elements\n");
    planned_close(&planned);
}
