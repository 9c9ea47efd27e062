#include "reader/check/check.h"

#include "base/guard.h"
#include "base/shell_words.h"
#include "base/short_text.h"
#include "base/utf8.h"
#include "cli/commands/commands.h"
#include "cli/common/interruption.h"
#include "cli/common/messages.h"
#include "cli/reading/reading.h"
#include "playback/export/remake.h"
#include "playback/partial.h"
#include "writer/files/folder_hold.h"

#include <stddef.h>

enum { MAX_SHOWN = 20 };

struct check_settings {
    bool repair;
};

struct shown_findings {
    uint64_t faults, notes, traces;
};

static void print_line(const char *prefix, const char *text)
{
    AUTO_BUFFER struct buffer line = { 0 };
    utf8_add_printable(&line, text, strlen(text));
    printf("%s%s\n", prefix, buffer_string(&line));
}

static void print_finding(void *context, enum check_finding kind, const char *message)
{
    struct shown_findings *count = context;
    if (kind == CHECK_REPAIR)
        print_line("repaired: ", message);
    else if (kind == CHECK_NOTE && ++count->notes <= MAX_SHOWN)
        print_line("note: ", message);
    else if (kind == CHECK_FAULT && ++count->faults <= MAX_SHOWN)
        print_line("", message);
}

// This is said only of the trace that was named, and not of each of its children.
static void say_if_partial(void *context, const char *path, const struct run_facts *facts)
{
    AUTO_BUFFER struct buffer text = { 0 };
    if (!((struct shown_findings *)context)->traces++)
        partial_describe(&text, path, facts);
    if (text.size)
        say("%s", buffer_string(&text));
}

static struct error *make_container(const char *folder, bool from_log)
{
    return remake_container(folder, from_log, &stderr_listener);
}

static void print_verdict(const char *path, const struct check_totals *totals, uint64_t notes)
{
    AUTO_BUFFER struct buffer verdict = { 0 };
    AUTO_FREE char *word = shell_word(path);
    if (notes > MAX_SHOWN)
        printf("note: and %s more\n", count_text(notes - MAX_SHOWN).text);
    if (totals->faults)
        buffer_format(&verdict, "%s has %s fault%s", path, count_text(totals->faults).text,
                      totals->faults == 1 ? "" : "s");
    else
        buffer_format(&verdict, "%s is valid: %s step%s", path, count_text(totals->steps).text,
                      totals->steps == 1 ? "" : "s");
    if (totals->traces > 1)
        buffer_format(&verdict, " in %s traces", count_text(totals->traces).text);
    if (totals->faults > MAX_SHOWN)
        buffer_format(&verdict, ", of which the first %d are shown", MAX_SHOWN);
    if (totals->can_be_repaired)
        buffer_format(&verdict, "; to keep every whole step, run: ctrace check --repair %s", word);
    print_line("", buffer_string(&verdict));
}

static int run(const struct command *self, char **words)
{
    struct check_settings settings = { 0 };
    int status;
    if (!reading_parse(self, words, 1, &settings, &status))
        return status;
    clear_up_if_interrupted();
    const char *path = words[0] ? words[0] : DEFAULT_TRACE;
    struct shown_findings count = { 0 };
    struct check_totals totals;
    AUTO_HOLD struct folder_hold hold = folder_hold_plan(path);
    struct error *error = settings.repair ? folder_hold_take(&hold) : NULL;
    if (error)
        return say_failure(error, STATUS_TROUBLE);
    error = check_trace(path,
                        &(struct check_options){ settings.repair, print_finding, say_if_partial,
                                                 &count, make_container },
                        &totals);
    if (error)
        return say_failure(error, STATUS_TROUBLE);
    print_verdict(path, &totals, count.notes);
    return totals.faults ? STATUS_NEGATIVE : 0;
}

// clang-format off
static const struct option_spec own_options[] = {
    { "--repair", NULL, NULL, NULL,
      "Make a trace that was cut off valid again, keeping every whole step. Make its trace.ct anew "
      "if that is missing or damaged.",
      FORM_FLAG, .offset = offsetof(struct check_settings, repair) },
    { 0 },
};
// clang-format on

const struct command check_command = {
    .name = "check",
    .operands = "[DIR]",
    .summary = "Tell whether a trace is whole and valid.",
    .details = "Holds the trace, " DEFAULT_TRACE " by default, and those of its children against "
               "the format of the log and what CodeTracer accepts. The exit status is 0 if they "
               "are valid, 1 if one is "
               "faulty, and 2 if there is no trace to read or a repair cannot be written.",
    .options = (const struct option_spec *const[]){ own_options, NULL },
    .run = run,
};
