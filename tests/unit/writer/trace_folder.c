#include "writer/files/trace_folder.h"
#include "tests/unit/writer/scratch.h"

#include <sys/stat.h>

static void put_trace(const char *folder, const char *mark)
{
    static const char *const FILES[] = { "trace.json", "trace_metadata.json", "files/src/a.c",
                                         "children/7/trace.json" };
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        AUTO_FREE char *path = alloc_format("%s/%s", folder, FILES[i]);
        put_file(path, mark);
    }
    AUTO_FREE char *paths = alloc_format("%s/trace_paths.json", folder);
    put_file(paths, "[\"/src/a.c\"]");
}

static void assert_refused(const char *path, const char *reason)
{
    assert_error(trace_folder_check(path), reason);
    assert_error(trace_folder_claim(path), reason);
}

TEST(new_folder_is_made_private_with_its_parents)
{
    SCRATCH(folder);
    assert_ok(trace_folder_check("a/b/out//"));
    ck_assert(!exists("a"));
    assert_ok(trace_folder_claim("a/b/out//"));
    ck_assert_uint_eq(mode_of("a/b/out"), 0700);
    ck_assert_int_eq(chmod("a/b/out", 0755), 0);
    assert_ok(trace_folder_claim("a/b/out"));
    ck_assert_uint_eq(mode_of("a/b/out"), 0700);
    ck_assert(!exists("a/b/out.old"));
}

TEST(earlier_trace_replaces_an_older_one)
{
    SCRATCH(folder);
    put_trace("out", "earlier");
    put_trace("out.old", "older");
    put_file("out.old/trace.json.zst", "older");
    put_file("mine/notes", "mine");
    ck_assert_int_eq(symlink("../../mine", "out.old/files/link"), 0);
    assert_refused("out/", "out.old/files/link");
    ck_assert_int_eq(unlink("out.old/files/link"), 0);
    assert_ok(trace_folder_check("out/"));
    assert_file("out.old/trace.json", "older");
    assert_ok(trace_folder_claim("out/"));
    assert_file("out.old/children/7/trace.json", "earlier");
    assert_file("mine/notes", "mine");
    ck_assert(!exists("out.old/trace.json.zst"));
    ck_assert_int_eq(rmdir("out"), 0);
}

TEST(anything_but_a_trace_is_refused)
{
    SCRATCH(folder);
    put_file("file", "mine");
    assert_refused("file", "file is not a folder");
    assert_refused("file/out", "Not a directory");
    assert_refused("", "empty name");
    ck_assert_int_eq(symlink("nowhere", "dangling"), 0);
    assert_refused("dangling", "link to nothing");
    put_file("no_metadata/files/notes", "mine");
    assert_refused("no_metadata", "something other than a trace");
    put_trace("extra", "trace");
    put_file("extra/.notes", "mine");
    assert_refused("extra", "something other than a trace");
    assert_error(trace_folder_claim("new/../extra"), "something other than a trace");
    put_trace("nested", "trace");
    put_file("nested/children/7/notes", "mine");
    assert_refused("nested", "something other than a trace");
}

TEST(old_name_that_is_the_users_is_left_alone)
{
    SCRATCH(folder);
    put_file("out.old/notes", "mine");
    assert_ok(trace_folder_claim("out"));
    put_trace("out", "earlier");
    assert_refused("out", "cannot move to out.old");
    assert_file("out.old/notes", "mine");
    put_trace("other", "earlier");
    ck_assert_int_eq(symlink("out", "other.old"), 0);
    assert_refused("other", "cannot move to other.old");
    assert_file("out/trace.json", "earlier");
}

TEST(link_and_working_directory_stay_where_they_are)
{
    SCRATCH(folder);
    put_trace("real", "first");
    ck_assert_int_eq(symlink("real", "link"), 0);
    assert_ok(trace_folder_claim("link"));
    assert_file("link.old/trace.json", "first");
    put_trace("link", "second");
    ck_assert_int_eq(chdir("real"), 0);
    assert_ok(trace_folder_claim("."));
    assert_file("../real.old/trace.json", "second");
    ck_assert(!exists("trace.json"));
}

TEST(children_with_one_pid_get_folders_of_their_own)
{
    SCRATCH(folder);
    AUTO_FREE char *first = NULL;
    AUTO_FREE char *second = NULL;
    assert_ok(trace_folder_add_child(".", 7, &first));
    assert_ok(trace_folder_add_child(".", 7, &second));
    ck_assert_str_eq(first, "./children/7");
    ck_assert_str_eq(second, "./children/7.2");
    ck_assert_uint_eq(mode_of(second), 0700);
}
