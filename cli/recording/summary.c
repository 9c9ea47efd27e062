#include "cli/recording/summary.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "base/shell_words.h"
#include "base/short_text.h"
#include "cli/common/manual.h"
#include "cli/common/messages.h"
#include "tracer/process/launch.h"

#include <inttypes.h>
#include <sys/wait.h>

enum { SLOW_TO_LOAD = 200 * 1000 * 1000, NOTABLE_SHARE = 100, NOTABLE_STOPS = 10000 };
enum { MOST_NAMED_FAILURES = 20, FEWEST_EXPORTED_STEPS = 1000 };

static const char LOST_DEBUG_INFO[] =
    "nothing was recorded: debug information is missing or cannot be used, as the warning says";

static void say_no_debug_info(const struct summary *summary)
{
    const struct outcome *outcome = summary->result->outcome;
    AUTO_FREE char *name = shell_word(path_file_name(outcome->program));
    // Nobody wants to rebuild sh or make.
    bool is_wrapper = outcome->process_count > 1 || path_is_under(outcome->program, "/usr/bin") ||
                      path_is_under(outcome->program, "/bin");
    if (summary->result->has_lost_debug_info)
        say("%s", LOST_DEBUG_INFO);
    else if (is_wrapper)
        say("nothing was recorded: %s has no debug information, nor has anything that it ran; "
            "build your program with -g and do not strip it, as in `gcc -g *.c`",
            name);
    else
        say("nothing was recorded: %s has no debug information; build it with -g and do not strip "
            "it, as in `gcc -g -o %s *.c`",
            name, name);
}

static void say_why_nothing(const struct summary *summary, bool has_said_why)
{
    const struct session_result *result = summary->result;
    const struct outcome *outcome = result->outcome;
    const struct settings *settings = summary->settings;
    if (result->has_failed || (has_said_why && result->tracer.found_functions))
        return;
    if (!outcome->program)
        say("nothing was recorded: the process could not be stopped; it may be waiting for a "
            "device");
    else if (result->tracer.was_hindered)
        say("nothing was recorded, for the reason above");
    else if (!result->tracer.found_functions)
        say_no_debug_info(summary);
    else if (settings->entries.count && outcome->entry_calls)
        say("nothing was recorded: --nth starts at call %s, but there were only %s",
            count_text(settings->nth.from).text, count_text(outcome->entry_calls).text);
    else if (settings->entries.count)
        say("nothing was recorded: %s%s was never called", settings->entries.items[0],
            settings->entries.count > 1 ? ", like the other entries," : "");
    else if (settings->only.count || settings->skip.count)
        say("nothing was recorded: none of the code that --only and --skip leave has run");
    else if (result->has_lost_debug_info)
        say("%s", LOST_DEBUG_INFO);
    else
        say("nothing was recorded: no code with debug information has run, apart from the "
            "system's; build every source file with -g, or name the system's code with --only");
}

static void say_panics(const struct summary *summary, const struct panics *panics,
                       const char *folder)
{
    const char *file = path_file_name(panics->site->path);
    say("%s:%u: %.*s", file, panics->site->line, (int)strcspn(panics->text, "\n"), panics->text);
    if (panics->count > 1)
        say("that is the first of %s panics", count_text(panics->count).text);
    AUTO_FREE char *word = shell_word(file);
    if (!summary->settings->last)
        say("see the steps on that line with: ctrace show --line %s:%u -vv %s", word,
            panics->site->line, folder);
}

static void say_totals(const struct summary *summary, const struct finished_trace *main,
                       const char *folder)
{
    const struct outcome *outcome = summary->result->outcome;
    bool is_discarded = summary->settings->discard;
    AUTO_BUFFER struct buffer line = { 0 };
    buffer_format(&line, "%s step%s", count_text(outcome->steps).text,
                  outcome->steps == 1 ? "" : "s");
    if (outcome->traces.count > 1)
        buffer_format(&line, " of %s processes", count_text(outcome->traces.count).text);
    buffer_format(&line, ", %s, %s%s", size_text(outcome->bytes).text,
                  is_discarded ? "discarded" : "in ", is_discarded ? "" : folder);
    if (main->dropped_steps)
        buffer_format(&line, "; --last dropped the %s before",
                      count_text(main->dropped_steps).text);
    say("%s", buffer_string(&line));
}

static void say_failure_of(const struct finished_trace *trace)
{
    AUTO_FREE char *folder = shell_word(trace->folder);
    AUTO_BUFFER struct buffer line = { 0 };
    bool has_ended_badly = fate_is_failure(trace->fate, trace->status);
    if (trace->memory_errors)
        buffer_format(&line, "made %s bad access%s to memory%s",
                      count_text(trace->memory_errors).text, trace->memory_errors == 1 ? "" : "es",
                      has_ended_badly ? " and " : "");
    if (has_ended_badly && WIFSIGNALED(trace->status))
        buffer_format(&line, "was killed by %s", signal_name(WTERMSIG(trace->status)).text);
    else if (has_ended_badly)
        buffer_format(&line, "exited with status %d", WEXITSTATUS(trace->status));
    if (trace->command)
        buffer_format(&line, ", run as %s", trace->command);
    say("  %s: %s %s", folder, path_file_name(trace->program), buffer_string(&line));
}

// Returns the first that it has named as failed, or NULL.
static const struct finished_trace *say_processes(const struct outcome *outcome, const char *folder)
{
    const struct finished_trace *first = NULL;
    size_t others = outcome->traces.count - 1, failed = 0, named = 0;
    if (others)
        say("%s other process%s in %s/children; see all with: ctrace list %s",
            count_text(others).text, others == 1 ? " has its trace" : "es have their traces",
            folder, folder);
    if (outcome->deleted_traces)
        say("--keep failed has deleted %s trace%s of processes that did not fail",
            count_text(outcome->deleted_traces).text, outcome->deleted_traces == 1 ? "" : "s");
    vector_each(trace, &outcome->traces)
        failed += trace_has_failed(trace);
    if (!failed || (!others && !outcome->deleted_traces))
        return NULL;
    say("%s process%s failed:", count_text(failed).text, failed == 1 ? "" : "es");
    vector_each(trace, &outcome->traces) {
        if (trace->folder && trace_has_failed(trace) && named++ < MOST_NAMED_FAILURES) {
            say_failure_of(trace);
            first = first ? first : trace;
        }
    }
    if (failed > MOST_NAMED_FAILURES)
        say("  and %s more; see them with: ctrace list --failed %s",
            count_text(failed - MOST_NAMED_FAILURES).text, folder);
    return first;
}

// About as many steps fit at the end of the run as at its start.
static void say_json_part(const struct summary *summary, const struct finished_trace *trace)
{
    AUTO_FREE char *folder = shell_word(trace->folder);
    say("CodeTracer gets only the first %s of the steps in %s, as --max-size is %s",
        count_text(trace->json_steps).text, folder, size_text(summary->settings->max_size).text);
    if (trace->json_advice)
        say("%s", trace->json_advice);
    say("give it the end of the run with: ctrace export codetracer --steps -%" PRIu64 ": %s",
        MIN(MAX(trace->json_steps, FEWEST_EXPORTED_STEPS), trace->steps), folder);
}

static void say_json_parts(const struct summary *summary, const struct finished_trace *main)
{
    const struct outcome *outcome = summary->result->outcome;
    const struct finished_trace *first = main->json_steps ? main : NULL;
    size_t count = 0;
    vector_each(trace, &outcome->traces) {
        count += trace->json_steps != 0;
        first = first || !trace->json_steps ? first : trace;
    }
    if (first && first->folder)
        say_json_part(summary, first);
    if (count > 1)
        say("the same goes for %s other trace%s", count_text(count - 1).text,
            count == 2 ? "" : "s");
}

static void say_next_commands(const struct summary *summary, const struct finished_trace *trace,
                              bool is_one_of_failed)
{
    const struct settings *settings = summary->settings;
    AUTO_FREE char *folder = shell_word(trace->is_main ? settings->folder : trace->folder);
    if (trace->panics.count)
        say_panics(summary, &trace->panics, folder);
    if (trace->has_crashed)
        say("see the steps before the signal with: ctrace show --steps -20: -v %s", folder);
    else if (is_one_of_failed && fate_is_failure(trace->fate, trace->status))
        say("see how %s ended with: ctrace show --steps -20: -v %s", path_file_name(trace->program),
            folder);
    if (settings->is_attach) // a hung thread changes nothing, so -v would show no value
        say("see the values in each frame with: ctrace show -vv %s", folder);
    say("print it with: ctrace show %s", folder);
    say("step through it in a browser with: ctrace view %s", folder);
    if (settings->compress)
        say("make a folder for CodeTracer with: ctrace export codetracer %s -o DIR", folder);
    else
        say("open it in CodeTracer with: ct replay --trace-folder=%s", folder);
}

static void say_trace(const struct summary *summary, const struct finished_trace *main)
{
    const struct settings *settings = summary->settings;
    AUTO_FREE char *folder = shell_word(summary->result->folder);
    say_totals(summary, main, folder);
    if (settings->discard)
        return;
    if (main->near_steps)
        say("%s step%s of them know%s for certain only the memory that %s, as %s",
            count_text(main->near_steps).text, main->near_steps == 1 ? "" : "s",
            main->near_steps == 1 ? "s" : "", main->near_steps == 1 ? "it reaches" : "they reach",
            main->near_reason);
    say_json_parts(summary, main);
    if (main->json_bytes > SLOW_TO_LOAD)
        say("CodeTracer will load a trace of this size slowly; give it a part, with --max-size or "
            "`ctrace export codetracer --steps FROM:TO`");
    const struct finished_trace *failed = say_processes(summary->result->outcome, folder);
    // Under ctest or make, the folder itself has merely gone to the test that ran first.
    bool leads_to_failed = failed && !main->is_of_first_process;
    say_next_commands(summary, leads_to_failed ? failed : main, leads_to_failed);
}

static void say_unmatched_pattern(const struct unmatched_pattern *pattern)
{
    AUTO_BUFFER struct buffer advice = { 0 };
    near_names_suggest(&pattern->near, &advice);
    switch (pattern->kind) {
    case UNMATCHED_ENTRY:
        say("--entry %s matches no function that has debug information%s", pattern->glob,
            buffer_string(&advice));
        break;
    case UNMATCHED_ONLY:
    case UNMATCHED_SKIP:
        say("%s %s matches no function, source file or library that has debug information%s",
            pattern->kind == UNMATCHED_ONLY ? "--only" : "--skip", pattern->glob,
            buffer_string(&advice));
        break;
    case UNMATCHED_WATCH:
        say("--watch %s matches no global or static variable that has debug information%s",
            pattern->glob, buffer_string(&advice));
        break;
    case UNMATCHED_WATCH_FILE:
        say("--watch %s matches nothing: %s is defined in another source file", pattern->glob,
            pattern->near.wanted);
        break;
    case UNMATCHED_WATCH_LATE:
        say("--watch %s was not recorded: no function was first called after its file was loaded",
            pattern->glob);
        break;
    }
}

// Returns whether one of them chooses the code to record, and so explains an empty recording.
static bool say_unmatched(const unmatched_list *patterns)
{
    bool chooses_code = false;
    vector_each(pattern, patterns) {
        say_unmatched_pattern(pattern);
        chooses_code |= pattern->kind == UNMATCHED_ENTRY || pattern->kind == UNMATCHED_ONLY;
    }
    return chooses_code;
}

void summary_say(const struct summary *summary)
{
    const struct outcome *outcome = summary->result->outcome;
    struct tracer_totals totals = summary->result->tracer;
    bool has_unmatched = say_unmatched(&summary->result->unmatched);
    const struct finished_trace *main = outcome_main(outcome);
    uint64_t unprinted = outcome->memory_errors - summary->printed_memory_errors;
    if (unprinted)
        say("%s more bad access%s to memory followed", count_text(unprinted).text,
            unprinted == 1 ? "" : "es");
    if (!main && !outcome->deleted_traces)
        say_why_nothing(summary, has_unmatched);
    else if (!main && !summary->settings->quiet)
        say("no process has failed, so --keep failed leaves no trace");
    if (summary->settings->quiet || !main)
        return;
    if (!summary->settings->is_attach && !summary->settings->aslr && !launch_can_fix_addresses())
        say("addresses differ from run to run, as this system forbids personality(); --aslr "
            "accepts that");
    if (totals.left_running)
        say("%s process%s outlived the program and run%s on unrecorded; --wait records to the end",
            count_text(totals.left_running).text, totals.left_running == 1 ? "" : "es",
            totals.left_running == 1 ? "s" : "");
    if (totals.slow_snapshots > NOTABLE_STOPS &&
        totals.slow_snapshots > totals.snapshots / NOTABLE_SHARE)
        say("%.0f%% of the snapshots stopped the program, which is slow; see \"Slow paths\" in "
            "%s/limits.md",
            100.0 * (double)totals.slow_snapshots / (double)totals.snapshots, manual_folder());
    if (summary->settings->is_attach && outcome->fate == FATE_RELEASED)
        say("the process runs on");
    else if (summary->settings->is_attach && WIFEXITED(outcome->status))
        say("the process has exited with status %d", WEXITSTATUS(outcome->status));
    say_trace(summary, main);
}
