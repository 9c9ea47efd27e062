#include "cli/recording/reporter.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/short_text.h"
#include "cli/common/messages.h"
#include "cli/recording/crash_text.h"
#include "cli/recording/live_listing.h"
#include "cli/recording/stack_text.h"
#include "cli/recording/summary.h"

enum { MOST_MEMORY_ERRORS = 100, MOST_ATTACHED_THREADS = 16 };

// A message must not be printed behind the progress line, so each report starts with this.
static struct reporter *begin_message(void *context)
{
    struct reporter *reporter = context;
    progress_erase(&reporter->progress);
    return reporter;
}

static void on_warning(void *context, const char *message)
{
    begin_message(context);
    say_warning(NULL, message);
}

static void on_failure(void *context, const char *message)
{
    begin_message(context);
    say("%s", message);
}

static void on_folder_changed(void *context, const char *folder)
{
    const struct settings *settings = begin_message(context)->settings;
    say("another recording uses %s, so this one goes to %s", settings->folder, folder);
}

static void on_limit_reached(void *context, enum session_limit limit, pid_t child)
{
    const struct settings *settings = begin_message(context)->settings;
    AUTO_FREE char *whose = child ? alloc_format(" in process %d", child) : alloc_string("");
    if (limit == LIMIT_FUEL)
        say("recording stopped%s at the limit of %s steps, and the program runs on; lift it with "
            "--fuel 0, or keep the end with --last N",
            whose, count_text(settings->fuel).text);
    else if (settings->last)
        say("the last steps%s do not fit --budget %s, so the very last are missing; raise it, or "
            "lower --last",
            whose, size_text(settings->budget).text);
    else
        say("recording stopped%s at the budget of %s, and the program runs on; no later process is "
            "recorded either; lift it with --budget 0, or record less with %s",
            whose, size_text(settings->budget).text,
            settings->is_attach ? "--duration or --fuel" : "--entry or --last");
}

static void on_memory_error(void *context, const struct memory_error *error, pid_t child)
{
    struct reporter *reporter = context;
    if (reporter->printed_memory_errors == MOST_MEMORY_ERRORS)
        return;
    begin_message(reporter)->printed_memory_errors++;
    if (child)
        say("%s (process %d)", error->text, child);
    else
        say("%s", error->text);
}

static void on_crash(void *context, const struct crash_report *report)
{
    begin_message(context);
    say_crash(report);
}

static void on_value_origin(void *context, const struct chain *chain)
{
    begin_message(context);
    say_value_origin(chain);
}

static void on_threads(void *context, const struct thread_report *report)
{
    begin_message(context);
    say_threads(report);
}

static void on_attached_thread(void *context, size_t number, const struct stack_trace *stack)
{
    if (begin_message(context)->settings->quiet)
        return;
    AUTO_BUFFER struct buffer place = { 0 };
    add_recorded_place(stack, &place);
    if (number <= MOST_ATTACHED_THREADS)
        say("thread %zu is in %s", number, buffer_string(&place));
    else if (number == MOST_ATTACHED_THREADS + 1)
        say("the trace has the other threads");
}

static bool wants_progress(void *context)
{
    return progress_is_due(&((struct reporter *)context)->progress);
}

static void on_progress(void *context, uint64_t steps, uint64_t bytes)
{
    progress_show(&((struct reporter *)context)->progress, steps, bytes);
}

static void before_transfer(void *context, int fd)
{
    progress_before_transfer(&((struct reporter *)context)->progress, fd);
}

static void on_output(void *context, int fd, const char *bytes, size_t size)
{
    progress_note_output(&((struct reporter *)context)->progress, fd, bytes, size);
}

static struct sink *create_printer(void *context, struct source_versions *sources)
{
    struct reporter *reporter = context;
    return live_listing_create(reporter->settings->verbosity, &reporter->progress, sources);
}

void reporter_init(struct reporter *reporter, const struct settings *settings)
{
    *reporter = (struct reporter){ .settings = settings };
    reporter->listener = (struct session_listener){
        .context = reporter,
        .warning = on_warning,
        .failure = on_failure,
        .folder_changed = on_folder_changed,
        .limit_reached = on_limit_reached,
        .memory_error = on_memory_error,
        .crash = on_crash,
        .value_origin = on_value_origin,
        .threads = on_threads,
        .attached_thread = on_attached_thread,
        .wants_progress = wants_progress,
        .progress = on_progress,
        .before_transfer = before_transfer,
        .output = on_output,
        .create_printer = create_printer,
    };
    progress_begin(&reporter->progress, !settings->quiet, !settings->is_attach);
}

void reporter_finish(struct reporter *reporter, const struct session_result *result)
{
    progress_erase(&reporter->progress);
    summary_say(&(struct summary){ reporter->settings, result, reporter->printed_memory_errors });
}
