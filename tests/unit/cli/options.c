#include "cli/common/options.h"

#include "base/alloc.h"
#include "base/buffer.h"
#include "tests/unit/unit.h"

static struct settings {
    bool quiet;
    uint64_t depth, fuel, size, duration;
    struct number_range nth;
    unsigned engine;
    const char *folder;
    word_list only;
} settings;

#define OPTION(name_, form_, member)                                                               \
    .name = name_, .form = form_, .offset = offsetof(struct settings, member)

static const struct option_spec common[] = {
    { OPTION("-q", FORM_FLAG, quiet), .alias = "--quiet" },
    { OPTION("-o", FORM_TEXT, folder), .value_name = "DIR", .default_value = "data" },
    { 0 },
};
static const struct option_spec own[] = {
    { OPTION("--depth", FORM_NUMBER, depth), .default_value = "2", .least = 1, .most = 16 },
    { OPTION("--fuel", FORM_NUMBER, fuel) },
    { OPTION("--size", FORM_SIZE, size) },
    { OPTION("--duration", FORM_SECONDS, duration) },
    { OPTION("--nth", FORM_RANGE, nth) },
    { OPTION("--engine", FORM_CHOICE, engine), .value_name = "probe|breakpoint|step" },
    { OPTION("--only", FORM_TEXTS, only), .value_name = "GLOB" },
    { 0 },
};
static struct command command = { .name = "try",
                                  .options =
                                      (const struct option_spec *const[]){ common, own, NULL } };

// Returns the operands, "help", or "error: " and the message.
static const char *parse(const char *line)
{
    static char text[200];
    static struct buffer outcome;
    char *words[20] = { 0 }, *rest = text;
    snprintf(text, sizeof(text), "%s", line);
    for (size_t i = 0; rest; i++)
        words[i] = strsep(&rest, " ");
    vector_free(&settings.only);
    settings = (struct settings){ 0 };
    outcome.size = 0;
    bool wants_help;
    struct error *error = options_parse(&command, words, &settings, &wants_help);
    if (error)
        buffer_format(&outcome, "error: %s", error->message);
    for (size_t i = 0; !error && words[i]; i++)
        buffer_format(&outcome, "%s%s", i ? " " : "", words[i]);
    error_free(error);
    return wants_help ? "help" : buffer_string(&outcome);
}

static struct settings settings_of(const char *line)
{
    ck_assert_str_eq(parse(line), "");
    return settings;
}

TEST(a_value_follows_its_option_or_is_joined_to_it_and_the_last_one_counts)
{
    ck_assert_uint_eq(settings_of("-q").depth, 2);
    ck_assert_uint_eq(settings_of("--depth 3 --depth=16").depth, 16);
    ck_assert_str_eq(settings_of("-oout").folder, "out");
    ck_assert_str_eq(settings_of("-o -q").folder, "-q");
    ck_assert(settings_of("--quiet").quiet);
}

TEST(every_form_of_value_is_read)
{
    ck_assert_uint_eq(settings_of("--fuel 18446744073709551615").fuel, UINT64_MAX);
    ck_assert_uint_eq(settings_of("--size 0").size, 0);
    ck_assert_uint_eq(settings_of("--size 1.5k").size, 1536);
    ck_assert_uint_eq(settings_of("--size 8GiB").size, 8ULL << 30);
    ck_assert_uint_eq(settings_of("--duration .25").duration, 250000000);
    ck_assert_uint_eq(settings_of("--nth 3").nth.to, 3);
    ck_assert_uint_eq(settings_of("--nth 3:5").nth.to, 5);
    ck_assert_uint_eq(settings_of("--nth 3:").nth.to, UINT64_MAX);
    ck_assert_uint_eq(settings_of("--engine step").engine, 2);
    ck_assert_uint_eq(settings_of("--only a --only=b=c").only.count, 2);
    ck_assert_str_eq(settings.only.items[1], "b=c");
}

TEST(bad_values_are_refused)
{
    static const char *const lines[] = {
        "--depth 0",
        "--depth 17",
        "--depth 1x",
        "--depth=",
        "--fuel -1",
        "--fuel +1",
        "--fuel 18446744073709551616",
        "--size K",
        "--size -1",
        "--size 0x10",
        "--size 1KK",
        "--size 0.1",
        "--size 99999999T",
        "--size nan",
        "--duration 0",
        "--duration 1K",
        "--duration inf",
        "--nth 0",
        "--nth 5:3",
        "--nth :3",
        "--nth 1:2:3",
        "--nth 1-2",
        "--engine pro",
        "--engine probe|breakpoint",
        "--only=",
        "-o ",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        ck_assert_msg(strstr(parse(lines[i]), " needs "), "accepted: %s", lines[i]);
}

TEST(a_mistake_is_named_with_what_would_be_right)
{
    ck_assert_str_eq(parse("--depth 99"),
                     "error: --depth needs a whole number from 1 to 16, not '99'");
    ck_assert_str_eq(parse("--engine"), "error: --engine needs one of probe|breakpoint|step");
    ck_assert_str_eq(parse("--quiet=no"), "error: -q takes no value, but was given 'no'");
    ck_assert_str_eq(parse("--detph=1"), "error: try has no option --detph; did you mean --depth?");
    ck_assert_str_eq(parse("-z"), "error: try has no option -z; see `ctrace try --help`");
}

TEST(options_end_at_two_dashes_or_where_the_command_says)
{
    ck_assert_str_eq(parse("a -q - -- -q --"), "a - -q --");
    ck_assert_str_eq(parse("a --help --wrong"), "help");
    command.options_come_first = true;
    ck_assert_str_eq(parse("-q a --help -- -q"), "a --help -- -q");
}
