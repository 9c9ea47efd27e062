#include "session/settings.h"

#include "tests/unit/writer/scratch.h"

static struct settings not_given(void)
{
    return (struct settings){
        .depth = 2, .text = 200, .io = 4096, .fuel = FUEL_NOT_GIVEN, .memory = MEMORY_NOT_GIVEN
    };
}

static struct settings filled_in(struct settings settings)
{
    settings_fill_in_defaults(&settings);
    return settings;
}

TEST(the_default_fuel_is_lower_wherever_the_program_is_stopped)
{
    struct settings settings = not_given();
    ck_assert_uint_eq(filled_in(settings).fuel, 100000000);
    settings.engine = ENGINE_BREAKPOINT;
    ck_assert_uint_eq(filled_in(settings).fuel, 1000000);
    settings.engine = ENGINE_PROBE;
    settings.is_attach = true;
    ck_assert_uint_eq(filled_in(settings).fuel, 1000000);
    settings.fuel = 0;
    ck_assert_uint_eq(filled_in(settings).fuel, 0);
}

TEST(each_way_to_record_less_implies_near_unless_all_is_asked_for)
{
    struct settings less[9];
    for (size_t i = 0; i < COUNT_OF(less); i++)
        less[i] = not_given();
    less[0].is_attach = less[1].calls = true;
    less[2].entries.count = less[3].only.count = less[4].skip.count = 1;
    less[5].depth = less[6].text = less[7].io = 0;
    less[8].globals = GLOBALS_NONE;
    ck_assert_uint_eq(filled_in(not_given()).memory, MEMORY_ALL);
    for (size_t i = 0; i < COUNT_OF(less); i++) {
        struct settings settings = filled_in(less[i]);
        ck_assert_msg(settings_log_head(&settings).is_near, "way %zu", i);
        less[i].memory = MEMORY_ALL;
        ck_assert_uint_eq(filled_in(less[i]).memory, MEMORY_ALL);
    }
}

TEST(settings_that_contradict_each_other_are_refused)
{
    word_list one = { (const char *[]){ "/dev/null" }, .count = 1 };
    assert_ok(settings_check(&(struct settings){ .nth = { 1, 1 }, .entries = one }));
    assert_error(settings_check(&(struct settings){ .nth = { 1, 1 } }), "--entry");
    assert_error(settings_check(&(struct settings){ .verbosity = 1 }), "--print");
    assert_error(settings_check(&(struct settings){ .watched = one, .calls = true }), "--calls");
    assert_error(settings_check(&(struct settings){ .source_map = one }), "FROM=TO");
    assert_error(settings_check(&(struct settings){ .debug_folders = one }), "Not a directory");
}
