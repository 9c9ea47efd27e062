// A failed assertion ends the tracing of a real process, which runs on as if it had been alone.
#include "base/assertion.h"

#include "base/alloc.h"
#include "tests/unit/engine/quiet_observer.h"
#include "tests/unit/writer/scratch.h"
#include "tracer/engine/tracer.h"

#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>

// Two threads check sums until the file `stop` appears. The status is 0 only if all were right, the
// code is as in the file, and SIGTRAP is blocked and has its default action, as the program set it.
static const char SOURCE[] =
    "#include <pthread.h>\n"
    "#include <signal.h>\n"
    "#include <stdio.h>\n"
    "#include <string.h>\n"
    "#include <unistd.h>\n"
    "extern char __executable_start[], etext[];\n"
    "static char file[1 << 16];\n"
    "static int add(int sum, int term) { return sum + term; }\n"
    "static void *work(void *unused) {\n"
    "    while (access(\"stop\", F_OK)) {\n"
    "        int sum = 0;\n"
    "        for (int i = 1; i <= 100; i++)\n"
    "            sum = add(sum, i);\n"
    "        if (sum != 5050) _exit(1);\n"
    "    }\n"
    "    sigset_t mask;\n"
    "    pthread_sigmask(SIG_BLOCK, NULL, &mask);\n"
    "    if (!sigismember(&mask, SIGTRAP)) _exit(2);\n"
    "    return unused;\n"
    "}\n"
    "int main(int argc, char **argv) {\n"
    "    pthread_t other;\n"
    "    alarm(30), sighold(SIGTRAP), pthread_create(&other, NULL, work, NULL);\n"
    "    if (argc > 1) dprintf(1, \"%d\\n\", getpid());\n"
    "    work(NULL), pthread_join(other, NULL);\n"
    "    fread(file, 1, sizeof(file), fopen(\"busy\", \"r\"));\n"
    "    if (memcmp(file, __executable_start, etext - __executable_start)) return 3;\n"
    "    return signal(SIGTRAP, SIG_DFL) == SIG_DFL ? 0 : 4;\n"
    "}\n";

enum { GOOD_SNAPSHOTS = 500 };
enum tracer_outcome { REPORTED, NOT_STARTED, NOT_RELEASED, NOT_REPORTED };

static struct {
    int snapshots;
    bool was_released, was_warned;
} seen;

static void snapshot(void *client UNUSED, uint32_t thread UNUSED,
                     const struct snapshot *taken UNUSED)
{
    seen.snapshots++;
    ASSERT(seen.snapshots != GOOD_SNAPSHOTS);
}

static void process_ends(void *client UNUSED, enum process_fate fate, int status UNUSED)
{
    seen.was_released = fate == FATE_RELEASED;
}

static void warn(void *context UNUSED, const char *message)
{
    seen.was_warned |=
        strstr(message, "`seen.snapshots != GOOD_SNAPSHOTS` does not hold in snapshot()") != NULL;
}

static struct error *launch(struct tracer *tracer)
{
    char *arguments[] = { "busy", NULL };
    int errnum;
    return tracer_launch(tracer, &(struct launch){ "./busy", .arguments = arguments }, &errnum);
}

// The program is this process's child, since the system may forbid attaching to any other.
static struct error *attach(struct tracer *tracer)
{
    char line[32];
    FILE *output = popen("exec ./busy pid", "r"); // NOLINT(cert-env33-c): the test's own command
    if (!output || !fgets(line, sizeof(line), output))
        return error_new("the program has not started");
    return tracer_attach(tracer, (pid_t)strtol(line, NULL, 10));
}

static enum tracer_outcome trace(const struct engine *engine, struct error *start(struct tracer *))
{
    struct filter filter = { 0 };
    struct observer observer = quiet_observer();
    observer.snapshot = snapshot;
    observer.process_ends = process_ends;
    struct tracer *tracer = tracer_create(
        &(struct tracer_options){ engine, .plan = { .filter = &filter, .warn = warn } }, &observer);
    if (start(tracer))
        return NOT_STARTED;
    tracer_run(tracer);
    if (!seen.was_released)
        return NOT_RELEASED;
    return seen.was_warned && tracer_totals(tracer).has_failed ? REPORTED : NOT_REPORTED;
}

// The tracer has a process of its own. When that has ended, this one inherits the program.
static void assert_program_survives(struct error *start(struct tracer *))
{
    const struct engine *const engines[] = { &step_engine, &breakpoint_engine, &probe_engine };
    SCRATCH(folder);
    put_file("busy.c", SOURCE);
    // NOLINTNEXTLINE(cert-env33-c): the command is the test's own
    ck_assert_int_eq(system("gcc -g -w -D_GNU_SOURCE -pthread -o busy busy.c"), 0);
    ck_assert_int_eq(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        int tracer_status, program_status;
        pid_t tracer = fork();
        if (tracer == 0)
            _exit(trace(engines[i], start));
        ck_assert_int_eq(waitpid(tracer, &tracer_status, 0), tracer);
        put_file("stop", "");
        ck_assert_int_gt(wait(&program_status), 0);
        ck_assert_int_eq(tracer_status, W_EXITCODE(REPORTED, 0));
        ck_assert_int_eq(program_status, 0);
        ck_assert_int_eq(unlink("stop"), 0);
    }
}

TEST(a_launched_program_survives_a_failed_assertion)
{
    assert_program_survives(launch);
}

TEST(an_attached_program_survives_a_failed_assertion)
{
    assert_program_survives(attach);
}
