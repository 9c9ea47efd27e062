#include "session/shared/outcome.h"

#include "session/shared/output_folder.h"
#include "tests/unit/writer/scratch.h"

// Makes the folder of a trace, with `text` in the place of its log.
static struct finished_trace trace_with(struct output_folder *folder, pid_t pid, const char *text)
{
    struct finished_trace trace = { .pid = pid,
                                    .is_main = output_folder_reserve_main(folder),
                                    .steps = 10,
                                    .log_bytes = 3,
                                    .json_bytes = 4 };
    assert_ok(output_folder_add_trace(folder, trace.is_main, pid, &trace.folder));
    AUTO_FREE char *log = alloc_format("%s/run.ctrace", trace.folder);
    put_file(log, text);
    return trace;
}

TEST(the_first_process_gets_the_folder_though_a_child_began_before_it)
{
    SCRATCH(scratch);
    struct output_folder folder = output_folder_plan("trace");
    struct outcome outcome = { 0 };
    struct finished_trace child = trace_with(&folder, 8, "child"),
                          parent = trace_with(&folder, 7, "parent");
    assert_file("trace/run.ctrace", "child");
    parent.is_of_first_process = true;
    outcome_keep(&outcome, &child);
    outcome_keep(&outcome, &parent);
    assert_ok(outcome_settle(&outcome, "trace"));
    assert_file("trace/run.ctrace", "parent");
    assert_file("trace/children/8/run.ctrace", "child");
    ck_assert(!exists("trace/children/7"));
    ck_assert_int_eq(outcome_main(&outcome)->pid, 7);
    ck_assert_str_eq(outcome.traces.items[0].folder, "trace/children/8");
    ck_assert(outcome.steps == 20 && outcome.bytes == 14);
    outcome_free(&outcome);
    output_folder_free(&folder);
}

TEST(the_first_trace_that_is_kept_replaces_a_main_one_that_was_deleted)
{
    SCRATCH(scratch);
    struct output_folder folder = output_folder_plan("trace");
    struct outcome outcome = { 0 };
    struct finished_trace passed = trace_with(&folder, 7, "passed"),
                          failed = trace_with(&folder, 8, "failed");
    assert_ok(outcome_delete(&outcome, &passed));
    outcome_keep(&outcome, &failed);
    ck_assert_ptr_null(outcome_main(&outcome));
    assert_ok(outcome_settle(&outcome, "trace"));
    assert_file("trace/run.ctrace", "failed");
    ck_assert(!exists("trace/children"));
    ck_assert_str_eq(outcome_main(&outcome)->folder, "trace");
    outcome_free(&outcome);
    output_folder_free(&folder);
}

TEST(only_a_path_in_the_claimed_folder_counts_as_read_by_the_program)
{
    SCRATCH(scratch);
    struct output_folder folder = output_folder_plan("trace");
    AUTO_FREE char *inside = alloc_format("%s/trace/trace.json", scratch);
    AUTO_FREE char *beside = alloc_format("%s/trace.old", scratch);
    ck_assert(!output_folder_note_opening(&folder, inside));
    free(trace_with(&folder, 7, "").folder);
    ck_assert(!output_folder_note_opening(&folder, beside) && !folder.is_read_by_program);
    ck_assert(output_folder_note_opening(&folder, inside) && folder.is_read_by_program);
    output_folder_free(&folder);
}
