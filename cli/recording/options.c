#include "cli/recording/options.h"

#include "cli/common/messages.h"
#include "cli/common/status.h"
#include "cli/help/help.h"
#include "log/format.h"

// clang-format off
const struct option_spec recording_options[] = {
    { "-o", "--output", "DIR", DEFAULT_TRACE,
      "Write the trace here. An earlier trace moves to DIR.old.", FORM_TEXT, SETTING(folder) },
    { "--depth", NULL, "N", "2",
      "Pointers followed from a variable.", FORM_NUMBER, SETTING(depth), .most = MOST_LOG_DEPTH },
    { "--elements", NULL, "N", "100",
      "Most values kept of one variable, nearest first.",
      FORM_NUMBER, SETTING(elements), .least = 1, .most = MOST_LOG_ELEMENTS },
    { "--text", NULL, "N", "200",
      "Most bytes kept of one string.", FORM_NUMBER, SETTING(text), .most = MOST_LOG_TEXT },
    { "--globals", NULL, "used|none", "used",
      "Also record the globals that the running function refers to.",
      FORM_CHOICE, SETTING(globals) },
    { "--watch", NULL, "[FILE:]NAME", NULL,
      "Record this global at every step, so that `history` finds what changes it. May be repeated.",
      FORM_TEXTS, SETTING(watched) },
    { "--heap", NULL, "watch|ignore", "watch",
      "Follow malloc and free, to show how long a block is and whether it was freed.",
      FORM_CHOICE, SETTING(heap) },
    { "--io", NULL, "SIZE", "4K",
      "Most bytes kept of one read or write; of one to stdout or stderr, at least 256K.",
      FORM_SIZE, SETTING(io), .most = 64 << 20 },
    { "--memory", NULL, "all|near", NULL,
      "What the log may hold of memory: all that was seen, which is the default, or only what the "
      "steps show. attach, the filters, --depth 0, --text 0, --globals none and --io 0 imply near.",
      FORM_CHOICE, SETTING(memory) },
    { "--fuel", NULL, "N", NULL,
      "Most steps of one process; 0 for no limit. The default is 100000000, but 1000000 for attach "
      "and for the engines that stop.", FORM_NUMBER, SETTING(fuel) },
    { "--budget", NULL, "SIZE", "2G",
      "Most bytes of the logs of all processes together; 0 for no limit.", FORM_SIZE, SETTING(budget) },
    { "--max-size", NULL, "SIZE", "128M",
      "Most bytes of trace.json, of all processes together; 0 for no limit. trace.ct ends at the "
      "same step, and the log goes on.",
      FORM_SIZE, SETTING(max_size) },
    { "--keep", NULL, "all|failed", "all",
      "Whose traces are kept: all, or those of processes that had a memory error, or that a signal "
      "or a status other than 0 ended.",
      FORM_CHOICE, SETTING(keep) },
    { "--last", NULL, "N", NULL,
      "Keep only the last N steps, such as those before a crash. --fuel does not apply.",
      FORM_NUMBER, SETTING(last), .least = 1 },
    { "--entry", NULL, "FUNCTION", NULL,
      "Record only inside calls of this function. May be repeated.", FORM_TEXTS, SETTING(entries) },
    { "--nth", NULL, "FROM[:TO]", NULL,
      "With --entry: only these of its outermost calls, counted from 1.", FORM_RANGE, SETTING(nth) },
    { "--only", NULL, "GLOB", NULL,
      "Record only functions whose name, source file or library matches. May be repeated.",
      FORM_TEXTS, SETTING(only) },
    { "--skip", NULL, "GLOB", NULL,
      "Leave out the functions that match, as for --only. May be repeated.", FORM_TEXTS, SETTING(skip) },
    { "--source-map", NULL, "FROM=TO", NULL,
      "Sources that were compiled under FROM are now under TO. May be repeated.",
      FORM_TEXTS, SETTING(source_map) },
    { "--debug-dir", NULL, "DIR", NULL,
      "Look for separate debug files here too, as in /usr/lib/debug. May be repeated.",
      FORM_TEXTS, SETTING(debug_folders) },
    { "--calls", NULL, NULL, NULL,
      "Record calls, arguments and results, but no lines.", FORM_FLAG, SETTING(calls) },
    { "--all-lines", NULL, NULL, NULL,
      "For `export lcov` of a large program: also list the files of which nothing ran.",
      FORM_FLAG, SETTING(lists_all_lines) },
    { "--asm", NULL, NULL, NULL,
      "Add each line's instructions.", FORM_FLAG, SETTING(with_asm) },
    { "--float", NULL, "number|string|raw", "number",
      "How trace.json spells floats: for CodeTracer up to 25.11.1, for its builds of August 2026, "
      "or for both. Later versions read trace.ct, which this does not concern.",
      FORM_CHOICE, SETTING(float_style) },
    { "--compress", NULL, NULL, NULL,
      "Write only the log, run.ctrace. `ctrace export codetracer` makes the files for CodeTracer.",
      FORM_FLAG, SETTING(compress) },
    { "--print", NULL, NULL, NULL,
      "Also print the trace to stderr as it happens, as `show` would.", FORM_FLAG, SETTING(prints) },
    { "-v", "--verbose", NULL, NULL,
      "With --print: also what each line changed. -vv lists every value at every step.",
      FORM_COUNT, SETTING(verbosity) },
    { "--discard", NULL, NULL, NULL,
      "Do all the work, but write nothing. For measuring.", FORM_FLAG, SETTING(discard) },
    { "-q", "--quiet", NULL, NULL,
      "No progress line and no summary.", FORM_FLAG, SETTING(quiet) },
    { 0 },
};
// clang-format on

bool recording_parse(const struct command *command, char **words, bool is_attach,
                     struct settings *settings, int *status)
{
    bool wants_help;
    *settings = (struct settings){ .memory = MEMORY_NOT_GIVEN,
                                   .fuel = FUEL_NOT_GIVEN,
                                   .is_attach = is_attach };
    struct error *error = options_parse(command, words, settings, &wants_help);
    settings_fill_in_defaults(settings);
    if (!error && !wants_help)
        error = settings_check(settings);
    if (!error && !wants_help)
        return true;
    if (!error)
        help_print_command(command, stdout);
    *status = error ? say_failure(error, STATUS_FAILED) : 0;
    settings_free(settings);
    return false;
}
