#include "cli/reading/diff_report.h"

#include "base/alloc.h"
#include "cli/messages.h"

#include <inttypes.h>
#include <stdio.h>

static struct short_text ending_text(const struct run_facts *facts)
{
    struct short_text text = { "unknown" };
    if (facts->ending && strcmp(facts->ending, "signal") == 0)
        return signal_name(facts->code);
    if (facts->ending && strcmp(facts->ending, "exit") == 0)
        snprintf(text.text, sizeof(text.text), "exit %d", facts->code);
    return text;
}

static void add_run_name(struct diff_report *self, unsigned side)
{
    size_t width = MAX(strlen(self->names[0]), strlen(self->names[1]));
    buffer_add_string(&self->answer.text, "    ");
    answer_add(&self->answer, side ? STYLE_SECOND : STYLE_FIRST, self->names[side]);
    buffer_format(&self->answer.text, ":%*s", (int)(width - strlen(self->names[side]) + 2), "");
}

static void add_heading(struct diff_report *self, const char *title, const struct finding *finding)
{
    struct answer *answer = &self->answer;
    const struct step_place *place = &finding->places[finding->side];
    const struct step_place *other = &finding->places[!finding->side];
    buffer_add_string(&answer->text, answer->text.size ? "\n" : "");
    answer_add(answer, STYLE_STRONG, title);
    if (place->file) {
        buffer_add_string(&answer->text, " at ");
        answer_add_place(answer, place);
    }
    if (place->file && other->file && other->line != place->line) {
        buffer_format(&answer->text, " (line %" PRIu32 " in ", other->line);
        answer_add(answer, NULL, self->names[!finding->side]);
        buffer_add_byte(&answer->text, ')');
    }
    if (finding->thread > 1)
        buffer_format(&answer->text, ", thread %" PRIu32, finding->thread);
    buffer_add_byte(&answer->text, '\n');
}

static void add_context(struct diff_report *self, const struct finding *finding)
{
    struct answer *answer = &self->answer;
    for (size_t i = 0; i < finding->step_count; i++) {
        buffer_add_string(&answer->text, i ? "" : "\n");
        answer_style(answer, STYLE_FAINT);
        buffer_format(&answer->text, "%8" PRIu64, finding->steps[i].step);
        answer_style(answer, NULL);
        buffer_add_string(&answer->text, i + 1 == finding->step_count ? "  →  " : "     ");
        answer_add_line(answer, &self->inputs[finding->side].sources, &finding->steps[i]);
        buffer_add_byte(&answer->text, '\n');
    }
    for (size_t i = 0; i < MIN(finding->depth, FINDING_FRAMES); i++) {
        buffer_add_string(&answer->text, i ? "    called from " : "\n    in ");
        answer_add(answer, NULL, finding->stack[i].function->name);
        buffer_add_string(&answer->text, " at ");
        answer_add_place(answer, &finding->stack[i]);
        buffer_add_byte(&answer->text, '\n');
    }
    if (finding->depth > FINDING_FRAMES)
        buffer_format(&answer->text, "    ... %zu more callers\n", finding->depth - FINDING_FRAMES);
}

static void add_way(struct diff_report *self, const struct finding *finding, unsigned side)
{
    const struct step_place *next = &finding->next[side];
    bool is_call = next->file && next->function != finding->places[side].function;
    buffer_add_string(&self->answer.text, is_call      ? "calls "
                                          : next->file ? "goes to "
                                                       : "returns from ");
    if (is_call || !next->file)
        answer_add(&self->answer, NULL, next->function->name);
    else
        answer_add_line(&self->answer, &self->inputs[side].sources, next);
}

static void add_cut(struct diff_report *self, const struct finding *finding, unsigned side)
{
    const char *limit = self->inputs[side].facts.limit;
    const struct run_facts *facts = &self->inputs[side].facts;
    if (finding->is_of_start && facts->dropped_steps) {
        buffer_format(&self->answer.text, "--last has dropped the first %s steps",
                      count_text(facts->dropped_steps).text);
    } else if (finding->is_of_start) {
        answer_add(&self->answer, NULL, "has its start");
    } else if (side != finding->side && finding->thread) {
        answer_add(&self->answer, NULL, "goes on");
    } else if (limit) {
        answer_add(&self->answer, NULL, "the recording reached its limit: ");
        answer_add(&self->answer, NULL, limit);
    } else {
        answer_add(&self->answer, NULL, "the trace ends here");
    }
}

static void add_side(struct diff_report *self, enum finding_kind kind, struct finding *finding,
                     unsigned side)
{
    struct buffer *out = &self->answer.text;
    add_run_name(self, side);
    if (kind == FINDING_VALUE || kind == FINDING_OUTPUT) {
        buffer_add(out, finding->name.bytes, finding->name.size);
        buffer_add_string(out, kind == FINDING_VALUE ? " = " : " ");
        answer_add(&self->answer, STYLE_STRONG, buffer_string(&finding->texts[side]));
    } else if (kind == FINDING_FLOW) {
        add_way(self, finding, side);
    } else if (kind == FINDING_THREAD) {
        buffer_add_string(out, side == finding->side ? "starts this thread" : "has no such thread");
    } else if (kind == FINDING_CUT) {
        add_cut(self, finding, side);
    } else {
        if (finding->thread)
            buffer_add_string(out, side == finding->side ? "ends here: " : "goes on, and ends: ");
        buffer_add_string(out, ending_text(&self->inputs[side].facts).text);
    }
    buffer_add_byte(out, '\n');
}

// One that is of no thread was found since the runs have agreed throughout.
static const char *cut_title(const struct finding *finding)
{
    if (finding->is_of_start)
        return "The runs may have parted before what was kept of both";
    return finding->thread ? "One trace stops early"
                           : "The runs agree as far as they were recorded, which ends";
}

void diff_report_text(struct diff_report *report, struct diff_result *result)
{
    static const char *const titles[FINDING_KINDS] = {
        [FINDING_VALUE] = "First different value",
        [FINDING_OUTPUT] = "First different output",
        [FINDING_FLOW] = "First different branch",
        [FINDING_THREAD] = "A thread of one run only",
        [FINDING_ENDING] = "The runs end differently",
    };
    struct buffer *out = &report->answer.text;
    for (unsigned kind = 0; kind < FINDING_KINDS; kind++) {
        struct finding *finding = &result->findings[kind];
        if (!finding->is_found)
            continue;
        add_heading(report, kind == FINDING_CUT ? cut_title(finding) : titles[kind], finding);
        add_side(report, kind, finding, 0);
        add_side(report, kind, finding, 1);
        add_context(report, finding);
    }
    if (!out->size)
        buffer_format(out, "The runs are the same (%s steps).\n", count_text(result->steps).text);
}

static void add_json_pair(struct answer *answer, const char *key, const char *first,
                          const char *second)
{
    buffer_format(&answer->text, ",\"%s\":", key);
    answer_add_json(answer, "[", first);
    answer_add_json(answer, ",", second);
    buffer_add_byte(&answer->text, ']');
}

static void add_json_place(struct answer *answer, const struct finding *finding)
{
    const struct step_place *places = finding->places, *place = &places[finding->side];
    if (!place->file)
        return;
    for (unsigned side = 0; side < 2; side++) {
        buffer_add_string(&answer->text, side ? "," : ",\"steps\":[");
        if (places[side].file)
            buffer_format(&answer->text, "%" PRIu64, places[side].step);
        else
            buffer_add_string(&answer->text, "null");
    }
    answer_add_json(answer, "],\"path\":", place->file->path);
    buffer_format(&answer->text, ",\"line\":%" PRIu32, place->line);
    if (places[0].file && places[1].file && places[0].line != places[1].line)
        buffer_format(&answer->text, ",\"lines\":[%" PRIu32 ",%" PRIu32 "]", places[0].line,
                      places[1].line);
}

void diff_report_json(struct diff_report *report, struct diff_result *result)
{
    static const char *const kinds[FINDING_KINDS] = {
        [FINDING_VALUE] = "value",   [FINDING_OUTPUT] = "output", [FINDING_FLOW] = "flow",
        [FINDING_THREAD] = "thread", [FINDING_CUT] = "cut",       [FINDING_ENDING] = "ending",
    };
    struct answer *answer = &report->answer;
    for (unsigned kind = 0; kind < FINDING_KINDS; kind++) {
        struct finding *finding = &result->findings[kind];
        if (!finding->is_found)
            continue;
        answer_add_json(answer, "{\"kind\":", kinds[kind]);
        add_json_place(answer, finding);
        if (kind == FINDING_VALUE || kind == FINDING_OUTPUT) {
            answer_add_json(answer, ",\"name\":", buffer_string(&finding->name));
            add_json_pair(answer, "values", buffer_string(&finding->texts[0]),
                          buffer_string(&finding->texts[1]));
        } else if (kind == FINDING_ENDING) {
            add_json_pair(answer, "values", ending_text(&report->inputs[0].facts).text,
                          ending_text(&report->inputs[1].facts).text);
        } else if (kind != FINDING_FLOW) {
            buffer_format(&answer->text, ",\"run\":%u", finding->side + 1);
        }
        if (finding->thread > 1)
            buffer_format(&answer->text, ",\"thread\":%" PRIu32, finding->thread);
        buffer_add_string(&answer->text, "}\n");
    }
}
