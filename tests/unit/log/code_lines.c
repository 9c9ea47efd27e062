#include "log/code_lines.h"

#include "tests/unit/unit.h"

static struct buffer two_entries(void)
{
    struct buffer out = { 0 };
    struct code_lines entry = { cursor_over("/a.c", 4), cursor_over("f", 1), .line = 10 };
    vector_push(&entry.lines, 300);
    vector_push(&entry.lines, 2);
    code_lines_put(&out, &entry, cursor_over("/b.c", 4));
    entry.name = cursor_over("", 0);
    code_lines_put(&out, &entry, entry.path);
    vector_free(&entry.lines);
    return out;
}

TEST(entries_come_back_and_share_their_path)
{
    AUTO_BUFFER struct buffer bytes = two_entries();
    struct cursor cursor = cursor_over(bytes.bytes, bytes.size);
    struct code_lines entry = { 0 };
    for (size_t name_size = 2; name_size--;) {
        ck_assert(code_lines_take(&cursor, &entry));
        ck_assert_mem_eq(entry.path.at, "/a.c", 4);
        ck_assert_uint_eq(cursor_left(&entry.name), name_size);
        ck_assert(entry.line == 10 && entry.lines.count == 2);
        ck_assert(entry.lines.items[0] == 300 && entry.lines.items[1] == 2);
    }
    ck_assert(!code_lines_take(&cursor, &entry) && !cursor.has_failed);
    vector_free(&entry.lines);
}

TEST(a_list_that_is_cut_inside_an_entry_fails)
{
    AUTO_BUFFER struct buffer bytes = two_entries();
    size_t whole_lists = 0;
    for (size_t size = 1; size < bytes.size; size++) {
        struct cursor cursor = cursor_over(bytes.bytes, size);
        struct code_lines entry = { 0 };
        while (code_lines_take(&cursor, &entry))
            continue;
        whole_lists += !cursor.has_failed;
        vector_free(&entry.lines);
    }
    ck_assert_uint_eq(whole_lists, 1);
}
