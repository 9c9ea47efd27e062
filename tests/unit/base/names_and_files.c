#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/near_names.h"
#include "tests/unit/unit.h"

#include <errno.h>
#include <sys/mman.h>

static void assert_advice(const char *wanted, const char *const *names, const char *expected)
{
    AUTO_BUFFER struct buffer advice = { 0 };
    struct near_names near = { .wanted = wanted };
    while (*names)
        near_names_offer(&near, *names++);
    near_names_suggest(&near, &advice);
    ck_assert_str_eq(buffer_string(&advice), expected);
}

TEST(only_close_names_are_suggested)
{
    const char *const names[] = { "record", "attach", "attach", "hash_table_insert", NULL };
    assert_advice("atatch", names, "; did you mean attach?");
    assert_advice("RECORD", names, "; did you mean record?");
    assert_advice("insert", names, "; did you mean hash_table_insert?");
    assert_advice("in", names, "");
    assert_advice("export", names, "");
}

TEST(the_three_closest_names_come_in_order)
{
    const char *const names[] = { "sort_all", "sorted", "sort_by_name", "sort2", "sort_up", NULL };
    assert_advice("sort", names, "; did you mean sort2, sorted or sort_up?");
}

TEST(a_file_is_read_back_whole_behind_what_the_buffer_held)
{
    static uint64_t written[10000];
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(written); i++)
        written[i] = unit_random(&seed);
    AUTO_CLOSE int fd = memfd_create("file", 0);
    AUTO_FREE char *path = alloc_format("/proc/self/fd/%d", fd);
    AUTO_BUFFER struct buffer contents = { 0 };
    ck_assert_int_eq(file_write_all(fd, written, sizeof(written)), 0);
    buffer_add_byte(&contents, '>');
    assert_ok(file_read(path, &contents));
    ck_assert_uint_eq(contents.size, 1 + sizeof(written));
    ck_assert_mem_eq(contents.bytes + 1, written, sizeof(written));
}

TEST(an_empty_pipe_is_refused_without_waiting)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    AUTO_FREE char *path = alloc_format("/proc/self/fd/%d", ends[0]);
    AUTO_BUFFER struct buffer contents = { 0 };
    struct error *error = file_read(path, &contents);
    ck_assert_ptr_nonnull(strstr(error->message, "not a regular file"));
    error_free(error);
}

TEST(a_failure_to_read_or_write_keeps_its_errno)
{
    AUTO_BUFFER struct buffer contents = { 0 };
    struct error *error = file_read("/proc/self/missing", &contents);
    ck_assert_int_eq(error->errnum, ENOENT);
    ck_assert_int_eq(file_write_all(-1, "x", 1), EBADF);
    error_free(error);
}
