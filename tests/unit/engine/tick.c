// The observer's tick comes when it asks for one, though the program does nothing.
#include "tests/unit/engine/quiet_observer.h"
#include "tests/unit/writer/scratch.h"
#include "tracer/engine/tracer.h"
#include "tracer/plan/sites.h"

#include <sys/wait.h>

enum { LAST_LINE = 5, WANTED_TICKS = 3, INTERVAL = 20 * MILLISECOND };
enum outcome { AS_WANTED, NOT_STARTED, TICKS_UNASKED, ENDED_EARLY };

static const char SOURCE[] = "#include <pthread.h>\n"
                             "int main(int argc, char **argv) {\n"
                             "    pthread_spinlock_t lock;\n"
                             "    pthread_spin_init(&lock, 0), pthread_spin_lock(&lock);\n"
                             "    argc > 1 ? pthread_spin_lock(&lock) : pause();\n"
                             "}\n";

static struct {
    pid_t pid;
    bool is_on_last_line, has_unstored;
    uint64_t tick_at;
    int wanted_ticks, other_ticks;
} seen;

static void *process_begins(void *context, struct process *process, void *parent UNUSED)
{
    seen.pid = process_id(process);
    return context;
}

static uint64_t tick(void *context UNUSED)
{
    bool is_due = seen.tick_at && clock_now() >= seen.tick_at;
    seen.other_ticks += seen.is_on_last_line && !is_due && !seen.has_unstored;
    seen.has_unstored = false;
    if (!seen.is_on_last_line)
        return NEVER;
    if (is_due && ++seen.wanted_ticks == WANTED_TICKS)
        kill(seen.pid, SIGKILL);
    if (is_due || !seen.tick_at)
        seen.tick_at = seen.wanted_ticks < WANTED_TICKS ? clock_now() + INTERVAL : NEVER;
    return seen.tick_at;
}

static void snapshot(void *client UNUSED, uint32_t thread UNUSED, const struct snapshot *taken)
{
    seen.is_on_last_line |= taken->site->line == LAST_LINE;
    seen.has_unstored = true;
}

static void block(void *client UNUSED, uint32_t thread UNUSED, enum heap_change change UNUSED,
                  const struct region_answer *made UNUSED)
{
    seen.has_unstored = true;
}

static void crash(void *client UNUSED, uint32_t thread UNUSED, const struct crash *fatal UNUSED)
{
    seen.has_unstored = true;
}

static void transfer(void *client UNUSED, uint32_t thread UNUSED, const struct transfer *io UNUSED)
{
    seen.has_unstored = true;
}

static enum outcome trace(const struct engine *engine, char *argument)
{
    struct filter filter = { 0 };
    struct observer observer = quiet_observer();
    observer.process_begins = process_begins;
    observer.tick = tick;
    observer.snapshot = snapshot;
    observer.block = block;
    observer.transfer = transfer;
    observer.crash = crash;
    struct tracer *tracer =
        tracer_create(&(struct tracer_options){ engine, .plan.filter = &filter }, &observer);
    char *arguments[] = { "hang", argument, NULL };
    int errnum;
    if (tracer_launch(tracer, &(struct launch){ "./hang", .arguments = arguments }, &errnum))
        return NOT_STARTED;
    tracer_run(tracer);
    return seen.wanted_ticks != WANTED_TICKS ? ENDED_EARLY
           : seen.other_ticks                ? TICKS_UNASKED
                                             : AS_WANTED;
}

// A tracer takes over the signals and the descriptors of its process.
static int outcome_of(const struct engine *engine, char *argument)
{
    pid_t child = fork();
    if (child == 0)
        _exit(trace(engine, argument));
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return status;
}

TEST(a_program_that_sleeps_or_hangs_gets_just_the_ticks_that_are_asked_for)
{
    const struct engine *const engines[] = { &step_engine, &breakpoint_engine, &probe_engine };
    SCRATCH(folder);
    put_file("hang.c", SOURCE);
    // NOLINTNEXTLINE(cert-env33-c): the command is the test's own
    ck_assert_int_eq(system("gcc -g -w -include unistd.h -pthread -o hang hang.c"), 0);
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        ck_assert_int_eq(outcome_of(engines[i], NULL), AS_WANTED);
        ck_assert_int_eq(outcome_of(engines[i], "spin"), AS_WANTED);
    }
}
