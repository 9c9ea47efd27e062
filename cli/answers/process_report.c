#include "cli/answers/process_report.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/shell_words.h"
#include "base/short_text.h"

#include <inttypes.h>
#include <stdio.h>

enum { COLUMN_FOLDER, COLUMN_STEPS, COLUMN_ENDING, COLUMN_COMMAND };

static bool ends_as(const struct run_facts *facts, const char *kind)
{
    return facts->ending && strcmp(facts->ending, kind) == 0;
}

struct short_text ending_text(const struct run_facts *facts)
{
    struct short_text text = { "unknown" };
    if (ends_as(facts, "signal"))
        return signal_name(facts->code);
    if (ends_as(facts, "detached"))
        return (struct short_text){ "detached" };
    if (ends_as(facts, "exit"))
        snprintf(text.text, sizeof(text.text), "exit %d", facts->code);
    return text;
}

void process_report_json(struct process_report *report, const char *folder,
                         const struct run_facts *facts, uint64_t steps)
{
    struct answer *answer = &report->answer;
    struct buffer *out = &answer->text;
    answer_add_json(answer, "{\"folder\":", folder);
    if (facts->pid)
        buffer_format(out, ",\"pid\":%d", facts->pid);
    else
        buffer_add_string(out, ",\"pid\":null");
    answer_add_json(answer, ",\"program\":", facts->program);
    buffer_add_string(out, ",\"args\":[");
    for (size_t i = 0; i < facts->argument_count; i++)
        answer_add_json(answer, i ? "," : "", facts->arguments[i]);
    buffer_format(out, "],\"steps\":%" PRIu64, steps);
    answer_add_json(answer, ",\"ending\":{\"kind\":", facts->ending ? facts->ending : "unknown");
    if (ends_as(facts, "exit"))
        buffer_format(out, ",\"status\":%d", facts->code);
    if (ends_as(facts, "signal"))
        buffer_format(out, ",\"signal\":%d,\"name\":\"%s\"", facts->code,
                      signal_name(facts->code).text);
    if (facts->limit)
        answer_add_json(answer, "},\"limit\":", facts->limit);
    else
        buffer_add_string(out, "},\"limit\":null");
    buffer_format(out, ",\"memory_errors\":%" PRIu64 "}\n", facts->memory_errors);
}

static char *ending_cell(const struct run_facts *facts)
{
    AUTO_BUFFER struct buffer text = { 0 };
    buffer_add_string(&text, ending_text(facts).text);
    if (facts->memory_errors)
        buffer_format(&text, ", %s memory error%s", count_text(facts->memory_errors).text,
                      facts->memory_errors == 1 ? "" : "s");
    if (facts->limit)
        buffer_format(&text, ", cut (%.20s)", facts->limit);
    else if (facts->dropped_steps)
        buffer_add_string(&text, ", cut (last)");
    return alloc_string(buffer_string(&text));
}

void process_report_add(struct process_report *report, const char *folder,
                        const struct run_facts *facts, uint64_t steps)
{
    if (!report->rows.count)
        vector_push(
            &report->rows,
            (struct process_row){ .cells = { alloc_string("FOLDER"), alloc_string("STEPS"),
                                             alloc_string("ENDING"), alloc_string("COMMAND") } });
    vector_push(&report->rows,
                (struct process_row){
                    { shell_word(folder), alloc_string(count_text(steps).text), ending_cell(facts),
                      command_text(facts->program, facts->arguments, facts->argument_count) },
                    run_facts_have_failure(facts) });
}

void process_report_finish(struct process_report *report)
{
    struct answer *answer = &report->answer;
    size_t widths[PROCESS_COLUMNS] = { 0 };
    bool has_cut = false;
    vector_each(row, &report->rows)
        for (size_t i = 0; i < COLUMN_COMMAND; i++)
            widths[i] = MAX(widths[i], strlen(row->cells[i]));
    vector_each(row, &report->rows) {
        has_cut |= strstr(row->cells[COLUMN_COMMAND], "…") != NULL;
        for (size_t i = 0; i < PROCESS_COLUMNS; i++) {
            AUTO_FREE char *cell = row->cells[i];
            int spaces = i == COLUMN_COMMAND ? 0 : (int)(widths[i] - strlen(cell));
            buffer_format(&answer->text, "%*s", (i ? 2 : 0) + (i == COLUMN_STEPS ? spaces : 0), "");
            answer_add(answer, row->has_failed && i == COLUMN_ENDING ? STYLE_SECOND : NULL, cell);
            buffer_format(&answer->text, "%*s", i == COLUMN_STEPS ? 0 : spaces, "");
        }
        buffer_add_byte(&answer->text, '\n');
    }
    if (has_cut)
        buffer_add_string(&answer->text, "\n… marks a cut; --json has all arguments\n");
    vector_free(&report->rows);
}
