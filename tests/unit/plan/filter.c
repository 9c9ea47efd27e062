#include "tracer/plan/core/filter.h"

#include "tests/unit/unit.h"
#include "tracer/plan/placement/io_calls.h"
#include "tracer/probe/tables.h"

#define PATTERNS(glob)                                                                             \
    {                                                                                              \
        &(struct pattern){ glob, false }, 1, 1                                                     \
    }

static bool matches(const char *glob, const char *path)
{
    struct pattern pattern = { glob, false };
    bool found = pattern_matches_path(&pattern, path);
    ck_assert_int_eq(pattern.has_matched, found);
    return found;
}

TEST(a_glob_matches_a_file_name_or_a_tail_of_whole_folders)
{
    ck_assert(matches("*.c", "/home/tester/src/a.c"));
    ck_assert(matches("src/*", "/home/tester/src/a.c"));
    ck_assert(matches("/home/*/a.c", "/home/tester/src/a.c"));
    ck_assert(matches("a[1].c", "/a[1].c"));
    ck_assert(!matches("test*", "/home/tester/src/a.c"));
    ck_assert(!matches("rc/a.c", "/home/tester/src/a.c"));
}

static bool takes(struct filter *filter, const char *function, const char *source)
{
    return filter_takes_function(filter,
                                 &(struct code_identity){ function, source, "/sort", true });
}

TEST(the_code_of_the_system_is_left_out_unless_it_is_asked_for)
{
    struct filter usual = { 0 }, asking = { .only = PATTERNS("*.h") };
    ck_assert(takes(&usual, "f", "/usr/local/a.c") && !takes(&usual, "f", "/usr/include/a.h"));
    ck_assert(takes(&asking, "f", "/usr/include/a.h") && !takes(&asking, "f", "/a.c"));
    ck_assert(!filter_takes_source(&usual, "/rustc/a.h") &&
              filter_takes_source(&asking, "/rustc/a.h"));
    ck_assert(!filter_considers_module(&usual, "/usr/lib/libc.so", false));
    ck_assert(filter_considers_module(&usual, "/usr/lib/tool", true));
    ck_assert(filter_considers_module(&asking, "/usr/lib/libc.so", false));
}

TEST(an_entry_overrules_skip_which_overrules_only)
{
    struct filter filter = { .only = PATTERNS("a.c"),
                             .skip = PATTERNS("sort*"),
                             .entries = PATTERNS("sort_all") };
    ck_assert(takes(&filter, "main", "/a.c")); // though the program is named sort
    ck_assert(!takes(&filter, "sort_some", "/a.c"));
    ck_assert(takes(&filter, "sort_all", "/b.c"));
    ck_assert(
        !filter_takes_function(&filter, &(struct code_identity){ "f", "/a.c", "/sort.so", false }));
}

TEST(variants_of_library_calls_are_known_by_their_plain_names)
{
    ck_assert_str_eq(io_call_named("__printf_chk")->name, "printf");
    ck_assert_str_eq(io_call_named("__isoc99_fscanf")->name, "fscanf");
    ck_assert_str_eq(io_call_named("putchar_unlocked")->name, "putchar");
    ck_assert_str_eq(io_call_named("fopen64")->name, "fopen");
    ck_assert(!io_call_named("sprintf") && !io_call_named("readdir") && !io_call_named("isocket"));
    ck_assert(!io_call_named("") && !io_call_named(NULL));
}

TEST(a_call_that_prints_names_the_register_of_its_stream)
{
    enum { RCX = 2, RSI = 4, RDI = 5 };
    ck_assert_int_eq(io_call_named("puts")->stream, TABLE_ZERO);
    ck_assert_int_eq(io_call_named("fprintf")->stream, RDI);
    ck_assert_int_eq(io_call_named("fputs")->stream, RSI);
    ck_assert_int_eq(io_call_named("fwrite")->stream, RCX);
    ck_assert(io_call_named("fwrite")->prints && !io_call_named("write")->prints);
}

TEST(libraries_of_cpp_and_rust_are_the_systems_wherever_they_are_installed)
{
    ck_assert(filter_is_system_source("/opt/gcc/include/c++/13/vector"));
    ck_assert(filter_is_system_source("/rust/deps/hashbrown-0.16.1/src/map.rs"));
    ck_assert(filter_is_system_source("/h/stable/lib/rustlib/src/rust/library/core/src/mem.rs"));
    ck_assert(filter_is_system_source("/usr/src/rustc-1.63.0/library/core/src/mem.rs"));
    ck_assert(filter_is_system_source("/c/registry/src/crates.io-6f17d22bba15001f/a-1.0/lib.rs"));
    ck_assert(filter_is_system_source("/c/git/checkouts/a-6f17d22bba15001f/12ab/src/lib.rs"));
    ck_assert(!filter_is_system_source("/home/me/registry/src/api/main.rs"));
    ck_assert(!filter_is_system_source("/home/me/app/vendor/a/src/lib.rs"));
}
