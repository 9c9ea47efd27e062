#include "session/crash/exceptions.h"

#include "tests/unit/unit.h"

static const struct site EARLIER = { .path = "/src/a.cpp", .line = 4 },
                         LATER = { .path = "/src/a.cpp", .line = 7 };

static void assert_described(const struct exceptions *exceptions, bool saw_every_throw,
                             const char *expected)
{
    AUTO_BUFFER struct buffer text = { 0 };
    exceptions_describe(exceptions, &(struct crash){ .uncaught = { 0x100, .type = "Oops" } },
                        saw_every_throw, &text);
    ck_assert_str_eq(buffer_string(&text), expected);
}

TEST(the_latest_throw_of_an_address_is_named_unless_one_may_have_been_missed)
{
    struct exceptions exceptions = { 0 };
    exceptions_note_throw(&exceptions, 0x100, &EARLIER);
    exceptions_note_throw(&exceptions, 0x100, &LATER);
    exceptions_note_throw(&exceptions, 0x200, &EARLIER);
    assert_described(&exceptions, true, "uncaught exception Oops, thrown at a.cpp:7");
    assert_described(&exceptions, false, "uncaught exception Oops");
    for (int i = 0; i < KEPT_THROWS; i++)
        exceptions_note_throw(&exceptions, 0x200, &EARLIER);
    assert_described(&exceptions, true, "uncaught exception Oops");
}

TEST(the_text_is_the_write_that_follows_the_label_of_the_terminate_handler)
{
    static const char *const WRITES[] = { "noise", "  what():  ", "no tea", "\n", NULL };
    struct exceptions exceptions = { 0 };
    for (const char *const *text = WRITES; *text; text++)
        exceptions_note_stderr(&exceptions, *text, strlen(*text));
    assert_described(&exceptions, true, "uncaught exception Oops: no tea");
    exceptions_free(&exceptions);
}
