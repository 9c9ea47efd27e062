#include "session/find_program.h"

#include "tests/unit/writer/scratch.h"

#include <errno.h>
#include <sys/stat.h>

static void put_program(const char *path, const char *text)
{
    put_file(path, text);
    ck_assert_int_eq(chmod(path, 0700), 0);
}

static void assert_refused(char *name, enum start_failure expected, const char *words)
{
    struct found_program found;
    enum start_failure reason;
    assert_error(find_program((char *[]){ name, NULL }, &found, &reason), words);
    ck_assert_int_eq(reason, expected);
    found_program_free(&found);
}

TEST(the_search_passes_over_a_file_that_cannot_be_run)
{
    SCRATCH(folder);
    put_file("first/tool", "#!/bin/sh\n");
    put_program("second/tool", "#!/bin/sh\n");
    setenv("PATH", "missing:first:second", 1);
    struct found_program found;
    enum start_failure reason;
    assert_ok(find_program((char *[]){ "tool", "x", NULL }, &found, &reason));
    ck_assert_str_eq(found.path, "second/tool");
    ck_assert_uint_eq(found.arguments.count, 3);
    ck_assert_str_eq(found.arguments.items[0], "tool");
    found_program_free(&found);
    setenv("PATH", "first", 1);
    assert_refused("tool", START_CANNOT_RUN, "chmod +x first/tool");
}

TEST(a_script_without_an_interpreter_is_given_to_the_shell)
{
    SCRATCH(folder);
    put_program("script", "echo\n");
    struct found_program found;
    enum start_failure reason;
    assert_ok(find_program((char *[]){ "./script", "x", NULL }, &found, &reason));
    ck_assert_str_eq(found.path, "/bin/sh");
    ck_assert_uint_eq(found.arguments.count, 4);
    ck_assert_str_eq(found.arguments.items[1], "./script");
    ck_assert_str_eq(found.arguments.items[2], "x");
    found_program_free(&found);
}

TEST(what_cannot_be_started_gets_advice_and_the_reason_that_a_shell_gives)
{
    SCRATCH(folder);
    put_file("src/demo.c", "int main;\n");
    put_program("here", "#!/no/such/shell\n");
    setenv("PATH", "missing", 1);
    assert_refused("./absent", START_NOT_FOUND, "no such file");
    assert_refused("here", START_NOT_FOUND, "write ./here");
    assert_refused("./src", START_CANNOT_RUN, "is a directory");
    assert_refused("src/demo.c", START_CANNOT_RUN, "gcc -g src/demo.c");
    enum start_failure reason;
    assert_error(explain_exec_failure("./here", error_os(ENOENT, "exec"), &reason),
                 "check its first line, #!/no/such/shell");
    ck_assert_int_eq(reason, START_NOT_FOUND);
}
