#include "session/shared/notices.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tests/unit/session/transcript.h"
#include "tests/unit/unit.h"

#include <errno.h>

TEST(a_warning_comes_once_and_only_a_failure_fails)
{
    AUTO_BUFFER struct buffer out = { 0 };
    struct session_listener listener = transcript_listener(&out);
    struct notices notices = { .listener = &listener };
    notices_warn(&notices, "a");
    notices_warn(&notices, "b");
    notices_warn(&notices, "a");
    ck_assert(!notices.has_failed);
    notices_fail(&notices, error_new("c"));
    ck_assert(notices.has_failed);
    ck_assert_str_eq(buffer_string(&out), "warning: a\nwarning: b\nfailure: c\n");
    notices_free(&notices);
}

TEST(only_the_first_missing_sources_are_named_and_the_remedy_comes_once)
{
    AUTO_BUFFER struct buffer out = { 0 }, expected = { 0 };
    struct session_listener listener = transcript_listener(&out);
    struct notices notices = { .listener = &listener };
    for (int i = 0; i < 20; i++) {
        AUTO_FREE char *message = alloc_format("%d.c: %s", i, strerror(ENOENT));
        notices_warn_of_source(&notices, message);
        notices_warn_of_source(&notices, message);
        if (i < 8)
            buffer_format(&expected, "warning: %s%s\n", message,
                          i ? "" : "; if it is elsewhere, use --source-map FROM=TO");
    }
    buffer_add_string(&expected, "warning: more source files are missing\n");
    ck_assert_str_eq(buffer_string(&out), buffer_string(&expected));
    notices_free(&notices);
}
