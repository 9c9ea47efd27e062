#include "playback/export/target.h"

#include "tests/unit/writer/scratch.h"

TEST(an_export_replaces_only_a_named_file_that_belongs_to_no_trace)
{
    SCRATCH(folder);
    AUTO_FREE char *copy = alloc_format("trace/files%s/a.c", folder);
    const char *const files[] = { "a.c",
                                  copy,
                                  "program",
                                  "notes",
                                  "trace/trace.json",
                                  "other/trace.json",
                                  "other/trace_metadata.json" };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        put_file(files[i], "[]");
    put_file("trace/trace_metadata.json", "{\"program\":\"program\"}");
    struct catalog catalog = { 0 };
    struct trace_reader *reader;
    assert_ok(reader_open("trace", &(struct reader_options){ .catalog = &catalog }, &reader));
    assert_ok(target_check("new", false, EXPORT_HTML, reader));
    assert_ok(target_check("notes", true, EXPORT_HTML, reader));
    assert_error(target_check("notes", false, EXPORT_HTML, reader), "ctrace did not write it");
    assert_error(target_check("program", true, EXPORT_HTML, reader), "is the program");
    assert_error(target_check("a.c", true, EXPORT_HTML, reader), "is a source file");
    assert_error(target_check(copy, true, EXPORT_HTML, reader),
                 "is part of the trace that is read");
    assert_error(target_check("other/trace.json", true, EXPORT_HTML, reader), "is part of a trace");
    reader_close(reader);
    catalog_free(&catalog);
}
