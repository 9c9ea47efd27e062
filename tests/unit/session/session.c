// Whole recordings of a small program, as the listener and the result describe them.
#include "session/session.h"

#include "tests/unit/session/transcript.h"
#include "tests/unit/writer/scratch.h"

#include <sys/wait.h>

// Each letter of the argument makes a child do something, or main itself if it is the first.
static const char SOURCE[] = "#include <signal.h>\n"
                             "#include <stdlib.h>\n"
                             "#include <sys/wait.h>\n"
                             "#include <unistd.h>\n"
                             "static int load(int *from) {\n"
                             "    return *from;\n" // line 6
                             "}\n"
                             "static int act(char letter) {\n"
                             "    int *nothing = 0;\n" // line 9
                             "    if (letter == 'c') load(nothing);\n"
                             "    if (letter == 'm') ((char *)malloc(4))[4] = 1;\n"
                             "    if (letter == 't') raise(SIGTERM);\n"
                             "    if (letter == 'l') for (int i = 0; i < 30000; i++)\n"
                             "        letter += rand() == i;\n"
                             "    return letter == 'f' ? 3 : 0;\n"
                             "}\n"
                             "int main(int argc, char **argv) {\n"
                             "    for (char *at = argv[1] + 1; *at; at++)\n"
                             "        if (fork()) wait(0); else return act(*at);\n"
                             "    return act(argv[1][0]);\n"
                             "}\n";

static struct settings usual_settings(void)
{
    struct settings settings = { .folder = "trace",
                                 .depth = 2,
                                 .elements = 100,
                                 .text = 200,
                                 .io = 4096,
                                 .fuel = FUEL_NOT_GIVEN,
                                 .memory = MEMORY_NOT_GIVEN };
    settings_fill_in_defaults(&settings);
    return settings;
}

static void add_result(struct buffer *out, const struct session_result *result)
{
    const struct outcome *outcome = result->outcome;
    vector_each(pattern, &result->unmatched)
        buffer_format(out, "unmatched: %s, near %s\n", pattern->glob,
                      pattern->near.count ? pattern->near.names[0] : "nothing");
    buffer_format(out, "%s: %zu kept, %zu deleted, ", result->is_success ? "success" : "no success",
                  outcome->traces.count, outcome->deleted_traces);
    if (WIFSIGNALED(outcome->status))
        buffer_format(out, "signal %d\n", WTERMSIG(outcome->status));
    else
        buffer_format(out, "exit %d\n", WEXITSTATUS(outcome->status));
}

static int record(const struct settings *settings, char *letters)
{
    AUTO_BUFFER struct buffer out = { 0 };
    struct session_listener listener = transcript_listener(&out);
    struct found_program program;
    enum start_failure failure;
    struct session *session = session_create(settings, &listener);
    struct error *error = find_program((char *[]){ "./acts", letters, NULL }, &program, &failure);
    if (error || session_launch(session, &program, &failure))
        return EXIT_FAILURE;
    add_result(&out, session_run(session));
    session_destroy(session);
    FILE *file = fopen("transcript", "w");
    return !file || fputs(buffer_string(&out), file) < 0 || fclose(file) ? EXIT_FAILURE : 0;
}

// A session takes over the signals and the descriptors of its process, so it gets one of its own.
static void assert_transcript(struct settings settings, char *letters, const char *expected)
{
    if (!exists("acts")) {
        put_file("acts.c", SOURCE);
        // NOLINTNEXTLINE(cert-env33-c): the command is the test's own
        ck_assert_int_eq(system("gcc -g -w -o acts acts.c"), 0);
    }
    pid_t child = fork();
    if (child == 0)
        _exit(record(&settings, letters));
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
    assert_file("transcript", expected);
}

TEST(a_plain_run_reports_nothing_and_leaves_its_files)
{
    SCRATCH(folder);
    assert_transcript(usual_settings(), "f-", "success: 2 kept, 0 deleted, exit 3\n");
    ck_assert(exists("trace/run.ctrace") && exists("trace/trace.json") && exists("trace/trace.ct"));
    ck_assert(exists("trace/children"));
}

TEST(a_crash_is_reported_with_its_cause_its_values_and_their_origin)
{
    SCRATCH(folder);
    assert_transcript(usual_settings(), "c",
                      "crash at line 6: from is NULL\n"
                      "in load, from = NULL\n"
                      "origin: from at line 10\n"
                      "origin: nothing at line 9\n"
                      "success: 1 kept, 0 deleted, signal 11\n");
}

TEST(a_child_that_dies_of_a_signal_is_reported_only_for_a_fault)
{
    SCRATCH(folder);
    struct settings settings = usual_settings();
    settings.discard = true;
    assert_transcript(settings, "-tc",
                      "crash of a child at line 6: from is NULL\n"
                      "in load, from = NULL\n"
                      "success: 3 kept, 0 deleted, exit 0\n");
    ck_assert(!exists("trace"));
}

TEST(the_fuel_is_for_each_process_and_the_budget_for_all)
{
    SCRATCH(folder);
    struct settings settings = usual_settings();
    settings.fuel = 100;
    assert_transcript(settings, "lll",
                      "limit: fuel in a child\nlimit: fuel in a child\nlimit: fuel\n"
                      "success: 3 kept, 0 deleted, exit 0\n");
    settings = usual_settings();
    settings.budget = 10000;
    assert_transcript(settings, "lll",
                      "limit: budget in a child\nsuccess: 2 kept, 0 deleted, exit 0\n");
}

TEST(a_bad_access_or_a_status_keeps_a_trace_with_keep_failed)
{
    SCRATCH(folder);
    struct settings settings = usual_settings();
    settings.keep = KEEP_FAILED;
    assert_transcript(settings, "--", "success: 0 kept, 2 deleted, exit 0\n");
    ck_assert(!exists("trace"));
    assert_transcript(settings, "-m-f",
                      "memory error at line 11\nsuccess: 2 kept, 2 deleted, exit 0\n");
    ck_assert(exists("trace/run.ctrace"));
}

TEST(an_entry_that_matches_nothing_is_no_success)
{
    SCRATCH(folder);
    struct settings settings = usual_settings();
    settings.entries = (word_list){ (const char *[]){ "laod" }, .count = 1 };
    assert_transcript(settings, "-",
                      "unmatched: laod, near load\nno success: 0 kept, 0 deleted, exit 0\n");
}

TEST(a_folder_that_cannot_be_made_fails_the_session_but_not_the_program)
{
    SCRATCH(folder);
    put_file("trace", "mine");
    assert_transcript(
        usual_settings(), "f",
        "failure: trace is not a folder: move it away, or name another folder with -o\n"
        "no success: 0 kept, 0 deleted, exit 3\n");
    assert_file("trace", "mine");
}
