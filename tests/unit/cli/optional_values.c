#include "cli/common/terminal.h"
#include "tests/unit/unit.h"

#include <stddef.h>

struct settings {
    unsigned verbosity, color;
};

static const struct option_spec table[] = {
    { "-v", "--verbose", .form = FORM_COUNT, .offset = offsetof(struct settings, verbosity) },
    COLOR_OPTION(struct settings, color),
    { 0 },
};
static const struct option_spec *const tables[] = { table, NULL };
static const struct command command = { .name = "try", .options = tables };

static struct settings parsed(char **words)
{
    struct settings settings = { 0 };
    bool wants_help;
    assert_ok(options_parse(&command, words, &settings, &wants_help));
    return settings;
}

TEST(a_counted_flag_may_be_joined_or_repeated)
{
    ck_assert_uint_eq(parsed((char *[]){ "-v", "folder", NULL }).verbosity, 1);
    ck_assert_uint_eq(parsed((char *[]){ "-vv", NULL }).verbosity, 2);
    ck_assert_uint_eq(parsed((char *[]){ "-v", "--verbose", NULL }).verbosity, 2);
    bool wants_help;
    struct error *error =
        options_parse(&command, (char *[]){ "-vx", NULL }, &(struct settings){ 0 }, &wants_help);
    ck_assert_str_eq(error->message, "-v takes no value, but was given 'x'");
    error_free(error);
}

TEST(a_bare_choice_takes_the_next_word_only_if_that_is_a_choice)
{
    char *words[] = { "--color", "folder", NULL };
    ck_assert_uint_eq(parsed(words).color, COLOR_ALWAYS);
    ck_assert_str_eq(words[0], "folder");
    ck_assert_uint_eq(parsed((char *[]){ "--color", NULL }).color, COLOR_ALWAYS);
    ck_assert_uint_eq(parsed((char *[]){ "--color", "never", NULL }).color, COLOR_NEVER);
    ck_assert_uint_eq(parsed((char *[]){ "--color=never", NULL }).color, COLOR_NEVER);
}
