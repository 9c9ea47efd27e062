#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/recording/options.h"
#include "cli/recording/reporter.h"
#include "writer/files/folder_hold.h"

#include <ctype.h>
#include <limits.h>

static struct error *read_pid(char **words, pid_t *pid)
{
    if (!words[0] || words[1])
        return error_new("attach needs the id of one process, as in `ctrace attach 1234`");
    char *end;
    long number = strtol(words[0], &end, 10);
    if (!isdigit((unsigned char)words[0][0]) || *end || number < 1 || number > INT_MAX)
        return error_new("'%s' is not the id of a process; `pgrep NAME` gives one", words[0]);
    *pid = (pid_t)number;
    return NULL;
}

static int attach(const struct settings *settings, pid_t pid)
{
    struct reporter reporter;
    reporter_init(&reporter, settings);
    struct session *session = session_create(settings, &reporter.listener);
    struct error *error = session_attach(session, pid);
    if (!error && !settings->quiet && !settings->duration)
        say("attached to process %d until a limit, as no --duration was given; Ctrl-C lets it go",
            pid);
    int status;
    if (error) {
        status = say_failure(error, STATUS_FAILED);
    } else {
        const struct session_result *result = session_run(session);
        reporter_finish(&reporter, result);
        status = result->is_success ? 0 : STATUS_FAILED;
    }
    session_destroy(session);
    return status;
}

static int run(const struct command *self, char **words)
{
    struct settings settings;
    int status;
    pid_t pid = 0;
    if (!recording_parse(self, words, true, &settings, &status))
        return status;
    struct error *error = read_pid(words, &pid);
    if (!error && !settings.discard)
        error = folder_hold_check(settings.folder);
    status = error ? say_failure(error, STATUS_FAILED) : attach(&settings, pid);
    settings_free(&settings);
    return status;
}

// clang-format off
static const struct option_spec own_options[] = {
    { "--duration", NULL, "SECONDS", NULL,
      "Let go after this long. Ctrl-C, SIGTERM and the limits also let go.",
      FORM_SECONDS, SETTING(duration) },
    { "--engine", NULL, ENGINE_NAMES, "breakpoint",
      "How lines are seen. The probe is far faster, but with it the process does not survive if "
      "ctrace is killed by SIGKILL.", FORM_CHOICE, SETTING(engine) },
    { "--despite-seccomp", NULL, NULL, NULL,
      "Attach although the process has a seccomp filter of its own.",
      FORM_FLAG, SETTING(despite_seccomp) },
    { 0 },
};
// clang-format on

const struct command attach_command = {
    .name = "attach",
    .operands = "PID",
    .summary = "Record a running process, then let it go.",
    .details =
        "The trace starts with every thread's stack and values, so it also tells what a hung "
        "process is stuck on: try `ctrace attach --duration 1 --fuel 1000 PID`, and then `ctrace "
        "show -vv`. The exit status is 0, or 125 if ctrace fails or finds nothing "
        "to record.",
    .options = (const struct option_spec *const[]){ recording_options, own_options, NULL },
    .run = run,
};
