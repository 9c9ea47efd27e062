#include "cli/commands.h"
#include "cli/messages.h"
#include "cli/recording/find_program.h"
#include "cli/recording/session.h"
#include "writer/folder_hold.h"

#include <sys/prctl.h>
#include <sys/wait.h>

// So that a shell, or a loop in a script, sees what it would have seen without ctrace.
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

// Returns a status as waitpid() gives it.
static int record(const struct settings *settings, const struct found_program *program)
{
    struct session *session = session_create(settings);
    struct launch launch = { program->path, program->arguments.items, settings->aslr };
    int exec_errno, failure = STATUS_FAILED;
    struct error *error = tracer_launch(session->tracer, &launch, &exec_errno);
    if (exec_errno)
        error = explain_exec_failure(program->path, error, &failure);
    if (error)
        say_failure(error, failure);
    int status = !error && session_run(session) ? session->status : W_EXITCODE(failure, 0);
    session_destroy(session);
    return status;
}

static int run(const struct command *self, char **words)
{
    struct settings settings;
    struct found_program program = { 0 };
    int failure = STATUS_FAILED;
    if (!settings_parse(self, words, false, &settings, &failure))
        return failure;
    struct error *error =
        *words ? find_program(words, &program, &failure)
               : error_new("record needs a program to run, as in `ctrace record ./a.out`");
    if (!error && !settings.discard) {
        failure = STATUS_FAILED;
        error = folder_hold_check(settings.folder);
    }
    int status = error ? W_EXITCODE(say_failure(error, failure), 0) : record(&settings, &program);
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
