#include "playback/partial.h"

#include "base/buffer.h"
#include "base/short_text.h"

static void begin_clause(struct buffer *out, const char *text)
{
    buffer_format(out, "%s%s", out->size ? ", and " : "", text);
}

static void add_start(struct buffer *out, const struct run_facts *facts)
{
    if (facts->is_attach)
        begin_clause(out, "it starts where ctrace attached");
    if (facts->dropped_steps) {
        begin_clause(out, "--last has dropped ");
        buffer_format(out, "the %s steps before it", count_text(facts->dropped_steps).text);
    } else if (facts->last && facts->version == 1) {
        begin_clause(out, "--last may have dropped the steps before it");
    }
    if (facts->filter) {
        begin_clause(out, "it has only what ");
        buffer_format(out, "%s let through", facts->filter);
    }
}

static void add_stop(struct buffer *out, const struct run_facts *facts)
{
    if (!run_facts_stop_early(facts))
        return;
    // A whole log whose metadata is lost may well have all of the run.
    if (!facts->limit && facts->version > 1 && strcmp(facts->ending, "unknown") == 0) {
        begin_clause(out, "it may stop early");
        return;
    }
    begin_clause(out, "it stops ");
    if (facts->steps)
        buffer_format(out, "at step %s, ", count_text(facts->steps).text);
    const char *limit = facts->limit ? facts->limit : "";
    if (!strcmp(limit, "fuel") || !strcmp(limit, "budget") || !strcmp(limit, "max-size"))
        buffer_format(out, "at the limit of --%s", limit);
    else if (!strcmp(limit, "memory"))
        buffer_add_string(out, "where the program's limits left ctrace no memory");
    else if (!strcmp(limit, "write-error"))
        buffer_add_string(out, "where a write failed");
    else if (!strcmp(facts->ending, "detached") && !*limit)
        buffer_add_string(out, "where ctrace let go");
    else
        buffer_add_string(out, "where it was cut off");
}

static void add_ending(struct buffer *out, const struct run_facts *facts)
{
    const char *later = run_facts_stop_early(facts) ? "later " : "";
    if (strcmp(facts->ending, "signal") == 0)
        buffer_format(out, "the run %sdied of %s", later, signal_name(facts->code).text);
    else if (strcmp(facts->ending, "exit") == 0)
        buffer_format(out, "the run %sexited with status %d", later, facts->code);
    else if (strcmp(facts->ending, "detached") == 0)
        buffer_add_string(out, "the process ran on");
    else
        buffer_add_string(
            out, facts->pid
                     ? "how the run ended is not known: ctrace was killed, or is still recording"
                     : "how the run ended is not known without its trace_metadata.json");
}

void partial_describe(struct buffer *out, const char *path, const struct run_facts *facts)
{
    AUTO_BUFFER struct buffer text = { 0 };
    if (!facts->version)
        return;
    add_start(&text, facts);
    add_stop(&text, facts);
    if (!text.size)
        return;
    buffer_format(out, "%s is a partial trace: %s; ", path, buffer_string(&text));
    add_ending(out, facts);
}
