#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/recording/options.h"
#include "cli/recording/reporter.h"
#include "writer/files/folder_hold.h"

#include <sys/prctl.h>
#include <sys/wait.h>

// ctrace ends as the program did, so that a shell sees what it would have seen without ctrace.
static int end_like_program(int status)
{
    if (WIFEXITED(status))
        return WEXITSTATUS(status);
    sigset_t fatal;
    sigemptyset(&fatal);
    sigaddset(&fatal, WTERMSIG(status));
    prctl(PR_SET_DUMPABLE, 0); // ctrace's core would replace the program's
    signal(WTERMSIG(status), SIG_DFL);
    raise(WTERMSIG(status));
    sigprocmask(SIG_UNBLOCK, &fatal, NULL);
    return 128 + WTERMSIG(status);
}

// Prints the error, and returns a status as waitpid() gives it.
static int fail_to_start(struct error *error, enum start_failure failure)
{
    static const int STATUSES[] = { [START_FAILED] = STATUS_FAILED,
                                    [START_CANNOT_RUN] = STATUS_CANNOT_RUN,
                                    [START_NOT_FOUND] = STATUS_NOT_FOUND };
    return W_EXITCODE(say_failure(error, STATUSES[failure]), 0);
}

// Returns a status as waitpid() gives it.
static int record(const struct settings *settings, const struct found_program *program)
{
    struct reporter reporter;
    reporter_init(&reporter, settings);
    struct session *session = session_create(settings, &reporter.listener);
    enum start_failure failure;
    struct error *error = session_launch(session, program, &failure);
    int status;
    if (error) {
        status = fail_to_start(error, failure);
    } else {
        const struct session_result *result = session_run(session);
        reporter_finish(&reporter, result);
        status = result->is_success ? result->outcome->status : W_EXITCODE(STATUS_FAILED, 0);
    }
    session_destroy(session);
    return status;
}

static int run(const struct command *self, char **words)
{
    struct settings settings;
    struct found_program program = { 0 };
    int status;
    if (!recording_parse(self, words, false, &settings, &status))
        return status;
    enum start_failure failure = START_FAILED;
    struct error *error =
        *words ? find_program(words, &program, &failure)
               : error_new("record needs a program to run, as in `ctrace record ./a.out`");
    if (!error && !settings.discard) {
        failure = START_FAILED;
        error = folder_hold_check(settings.folder);
    }
    status = error ? fail_to_start(error, failure) : record(&settings, &program);
    found_program_free(&program);
    settings_free(&settings);
    return end_like_program(status);
}

// clang-format off
static const struct option_spec own_options[] = {
    { "--engine", NULL, ENGINE_NAMES, "probe",
      "How lines are seen. All give the same trace; the first is by far the fastest.",
      FORM_CHOICE, SETTING(engine) },
    { "--aslr", NULL, NULL, NULL,
      "Keep address randomisation, which is otherwise off so that runs repeat.",
      FORM_FLAG, SETTING(aslr) },
    { "--wait", NULL, NULL, NULL,
      "Record processes that outlive the program to their end, not for two seconds.",
      FORM_FLAG, SETTING(waits) },
    { 0 },
};
// clang-format on

const struct command record_command = {
    .name = "record",
    .operands = "[--] PROGRAM [ARG...]",
    .summary = "Run a program and record it.",
    .details = "Build the program with -g. The exit status is the program's own; 125 if ctrace "
               "fails or finds nothing to record, 126 if the program cannot be run, 127 if it is "
               "not found. CodeTracer 25.09.1 to 25.11.1 opens the folder's trace.json, which was "
               "run against the backend of 25.11.1. Versions since 12 October 2026 open its "
               "trace.ct, which follows their source but was never run against it. Those in "
               "between need `ctrace export codetracer --binary`.",
    .options = (const struct option_spec *const[]){ recording_options, own_options, NULL },
    .options_come_first = true,
    .run = run,
};
