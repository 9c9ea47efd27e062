#include "writer/files/trace_metadata.h"
#include "tests/unit/writer/recording.h"

#include <signal.h>

TEST(metadata_keeps_large_numbers_and_odd_bytes)
{
    SCRATCH(folder);
    const char *const texts[] = { "a\n", "\xff" };
    const struct recorded_option options[] = {
        { "fuel", OPTION_NUMBER, .number = UINT64_MAX },
        { "asm", OPTION_FLAG, .number = 1 },
        { "engine", OPTION_TEXT, .text = "probe" },
        { "only", OPTION_TEXTS, .number = 1, .texts = texts },
    };
    struct trace_metadata metadata = { "/w",    "/w/p", texts,       2,        12,
                                       options, 4,      ENDING_EXIT, .code = 3 };
    assert_ok(trace_metadata_write(folder, &metadata));
    char expected[] = "{'workdir':'/w','program':'/w/p','args':['a\\n','\\\\xFF'],'ctrace':{"
                      "'version':2,'pid':12,'options':{'fuel':18446744073709551615,'asm':true,"
                      "'engine':'probe','only':['a\\n']},'ending':{'kind':'exit','status':3},"
                      "'limit':null}}\n";
    assert_file("trace_metadata.json", with_quotes(expected));
    ck_assert_uint_eq(mode_of("trace_metadata.json"), 0600);
    assert_error(trace_metadata_write("missing", &metadata), "missing/trace_metadata.json");
}

TEST(ending_fits_in_the_space_of_the_first_write)
{
    SCRATCH(folder);
    struct trace_metadata metadata = { .workdir = "/", .program = "p" };
    assert_ok(trace_metadata_write(folder, &metadata));
    cJSON_Delete(parse_file("trace_metadata.json"));
    AUTO_FREE char *first = file_text("trace_metadata.json");
    limit_file_size(strlen(first));
    metadata.limit = "max-size";
    struct error *error = trace_metadata_write(folder, &metadata);
    metadata.ending = ENDING_SIGNAL;
    metadata.code = SIGSEGV;
    error = error_first(error, trace_metadata_write(folder, &metadata));
    limit_file_size(0);
    assert_ok(error);
    AUTO_FREE char *last = file_text("trace_metadata.json");
    char expected[] = "{'kind':'signal','signal':11,'name':'SIGSEGV'},'limit':'max-size'}}\n";
    assert_contains(last, with_quotes(expected));
}
