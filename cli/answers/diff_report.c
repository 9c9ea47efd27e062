#include "cli/answers/diff_report.h"

#include "base/alloc.h"
#include "base/short_text.h"
#include "base/utf8.h"
#include "cli/answers/lines_report.h"
#include "cli/answers/process_report.h"

#include <inttypes.h>

enum { MOST_FURTHER_ROWS = 5, LONGEST_BRIEF_VALUE = 40 };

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
        buffer_add_string(&answer->text, finding->is_only_seen ? ", seen at " : " at ");
        answer_add_place(answer, place);
    }
    if (place->file && other->file && other->line != place->line) {
        buffer_format(&answer->text, " (line %" PRIu32 " in ", other->line);
        answer_add(answer, NULL, self->names[!finding->side]);
        buffer_add_byte(&answer->text, ')');
    }
    if (place->file && self->options->goes_on)
        buffer_format(&answer->text, ", step %" PRIu64, place->step);
    if (finding->thread > 1)
        buffer_format(&answer->text, ", thread %" PRIu32, finding->thread);
    buffer_add_byte(&answer->text, '\n');
}

static void add_context(struct diff_report *self, const struct finding *finding)
{
    struct answer *answer = &self->answer;
    for (size_t i = 0; i < finding->step_count; i++) {
        buffer_add_string(&answer->text, i ? "" : "\n");
        answer_add_step(answer, finding->steps[i].step);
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
        buffer_format(&answer->text,
                      "    ... %zu more callers; `ctrace stack --step %" PRIu64 "` has all\n",
                      finding->depth - FINDING_FRAMES, finding->places[finding->side].step);
}

static void add_way(struct diff_report *self, const struct finding *finding, unsigned side)
{
    const struct step_place *next = &finding->next[side];
    if (!next->function) {
        buffer_add_string(&self->answer.text, "makes no further call of an entry");
        return;
    }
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

static void add_side(struct diff_report *self, struct finding *finding, unsigned side)
{
    enum finding_kind kind = finding->kind;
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
    } else if (kind == FINDING_MEMORY) {
        buffer_add_string(out, side == finding->side ? buffer_string(&finding->texts[side])
                                                     : "has no such error");
    } else if (kind == FINDING_CUT) {
        add_cut(self, finding, side);
    } else {
        if (finding->thread)
            buffer_add_string(out, side == finding->side ? "ends here: " : "goes on, and ends: ");
        buffer_add_string(out, ending_text(&self->inputs[side].facts).text);
    }
    buffer_add_byte(out, '\n');
}

// A cut that belongs to no thread means that the runs agree in all that was recorded.
static const char *cut_title(const struct finding *finding)
{
    if (finding->is_of_start)
        return "The runs may have parted before what was kept of both";
    return finding->thread ? "One trace stops early"
           : finding->places[finding->side].file
               ? "The runs agree as far as they were recorded, which ends"
               : "The runs agree as far as they were recorded";
}

static void add_whole(struct diff_report *self, struct finding *finding, const char *title)
{
    struct answer *answer = &self->answer;
    add_heading(self, title, finding);
    add_side(self, finding, 0);
    add_side(self, finding, 1);
    if (finding->exclusive.file) {
        buffer_add_string(&answer->text, "    only ");
        answer_add(answer, NULL, self->names[finding->exclusive_side]);
        buffer_add_string(&answer->text, " ever reaches ");
        answer_add_line(answer, &self->inputs[finding->exclusive_side].sources,
                        &finding->exclusive);
        buffer_add_byte(&answer->text, '\n');
    }
    if (finding->has_met && finding->meeting[finding->side].file) {
        buffer_add_string(&answer->text, "    they meet again at ");
        answer_add_place(answer, &finding->meeting[finding->side]);
        buffer_add_byte(&answer->text, '\n');
    } else if (finding->kind == FINDING_FLOW && self->options->goes_on) {
        buffer_add_string(&answer->text, finding->has_met ? "    they meet again at the return\n"
                                                          : "    they do not meet again\n");
    }
    if (finding->count > 1)
        buffer_format(&answer->text, "    this is the first of %s times\n",
                      count_text(finding->count).text);
    if (!self->options->goes_on || finding->exclusive.file)
        add_context(self, finding);
}

static void add_brief_value(struct answer *answer, const struct buffer *text)
{
    bool is_cut = text->size > LONGEST_BRIEF_VALUE;
    buffer_add(&answer->text, text->bytes,
               is_cut ? utf8_whole_prefix(text->bytes, LONGEST_BRIEF_VALUE) : text->size);
    buffer_add_string(&answer->text, is_cut ? "…" : "");
}

static void add_brief(struct diff_report *self, const struct finding *finding)
{
    struct answer *answer = &self->answer;
    unsigned side = finding->exclusive.file ? finding->exclusive_side : finding->side;
    const struct step_place *place = &finding->places[finding->side];
    answer_add_step(answer, place->step);
    buffer_add_string(&answer->text, finding->is_only_seen ? "  seen at " : "  ");
    if (finding->kind == FINDING_FLOW) {
        answer_add_line(answer, &self->inputs[finding->side].sources, place);
    } else {
        answer_add_place(answer, place);
        buffer_add_string(&answer->text, "  ");
        buffer_add(&answer->text, finding->name.bytes, finding->name.size);
        buffer_add_string(&answer->text, finding->kind == FINDING_VALUE ? " = " : " ");
        add_brief_value(answer, &finding->texts[0]);
        buffer_add_string(&answer->text, " / ");
        add_brief_value(answer, &finding->texts[1]);
    }
    if (finding->exclusive.file) {
        buffer_add_string(&answer->text, "  → ");
        answer_add_place(answer, &finding->exclusive);
        buffer_add_string(&answer->text, " in ");
        answer_add(answer, side ? STYLE_SECOND : STYLE_FIRST, self->names[side]);
    }
    if (finding->count > 1)
        buffer_format(&answer->text, "  (%s times)", count_text(finding->count).text);
    buffer_add_byte(&answer->text, '\n');
}

// The findings of --all. Noise, as from a hash seed, mostly takes branches that both runs take both
// ways at some time, so those that lead elsewhere have a group of their own.
static const struct group {
    enum finding_kind kind;
    bool is_exclusive;
    const char *first, *further;
} GROUPS[] = {
    { FINDING_VALUE, false, "First different value", "Further values" },
    { FINDING_OUTPUT, false, "First different output", "Further output" },
    { FINDING_FLOW, false, "First different branch", "Further branches" },
    { FINDING_FLOW, true, "Later branch to the most lines that only one run reaches",
      "Further branches to such lines" },
};

static int compare_new_lines(const void *left, const void *right)
{
    const struct finding *a = *(struct finding *const *)left, *b = *(struct finding *const *)right;
    return a->new_lines != b->new_lines ? COMPARE(b->new_lines, a->new_lines) : COMPARE(a, b);
}

static void add_group(struct diff_report *self, struct diff_result *result,
                      const struct group *group)
{
    struct buffer *out = &self->answer.text;
    VECTOR(struct finding *) members = { 0 };
    size_t of_kind = 0;
    vector_each(finding, &result->list) {
        if (finding->kind != group->kind)
            continue;
        // The very first branch is reported as such, wherever it leads.
        bool is_exclusive = of_kind++ && finding->exclusive.file;
        // One line often prints all that a program has to say.
        if (is_exclusive == group->is_exclusive &&
            (finding->count || group->kind == FINDING_OUTPUT))
            vector_push(&members, finding);
    }
    if (group->is_exclusive)
        vector_sort(&members, compare_new_lines);
    if (members.count)
        add_whole(self, members.items[0], group->first);
    if (members.count > 1) {
        buffer_add_byte(out, '\n');
        answer_add(&self->answer, STYLE_STRONG, group->further);
        buffer_add_byte(out, '\n');
    }
    for (size_t i = 1; i < MIN(members.count, 1 + MOST_FURTHER_ROWS); i++)
        add_brief(self, members.items[i]);
    if (members.count > 1 + MOST_FURTHER_ROWS)
        buffer_format(out, "    ... %zu more; --json lists them\n",
                      members.count - 1 - MOST_FURTHER_ROWS);
    vector_free(&members);
}

void diff_report_text(struct diff_report *report, struct diff_result *result)
{
    static const char *const titles[FINDING_KINDS] = {
        [FINDING_THREAD] = "A thread of one run only",
        [FINDING_ENDING] = "The runs end differently",
        [FINDING_MEMORY] = "A memory error of one run only",
    };
    struct buffer *out = &report->answer.text;
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++)
        add_group(report, result, &GROUPS[i]);
    for (unsigned kind = 0; kind < FINDING_KINDS; kind++) {
        struct finding *finding = &result->findings[kind];
        if (finding->is_found)
            add_whole(report, finding,
                      kind <= FINDING_FLOW  ? GROUPS[kind].first
                      : kind == FINDING_CUT ? cut_title(finding)
                                            : titles[kind]);
    }
    lines_report_text(&report->answer, report->inputs, report->names, result);
    if (!out->size && report->options->lists_lines && !report->options->goes_on)
        buffer_add_string(out, "The runs reached the same lines.\n");
    else if (!out->size)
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

static void add_json_way(struct answer *answer, const struct finding *finding)
{
    if (finding->has_met)
        buffer_format(&answer->text, ",\"meet\":[%" PRIu64 ",%" PRIu64 "]",
                      finding->meeting[0].step, finding->meeting[1].step);
    if (!finding->exclusive.file)
        return;
    buffer_format(&answer->text, ",\"only\":{\"run\":%u,\"step\":%" PRIu64,
                  finding->exclusive_side + 1, finding->exclusive.step);
    answer_add_json(answer, ",\"path\":", finding->exclusive.file->path);
    buffer_format(&answer->text, ",\"line\":%" PRIu32 ",\"new_lines\":%" PRIu64 "}",
                  finding->exclusive.line, finding->new_lines);
}

static void add_json(struct diff_report *report, struct finding *finding)
{
    static const char *const kinds[FINDING_KINDS] = {
        [FINDING_VALUE] = "value",   [FINDING_OUTPUT] = "output", [FINDING_FLOW] = "flow",
        [FINDING_THREAD] = "thread", [FINDING_CUT] = "cut",       [FINDING_ENDING] = "ending",
        [FINDING_MEMORY] = "memory",
    };
    struct answer *answer = &report->answer;
    enum finding_kind kind = finding->kind;
    answer_add_json(answer, "{\"kind\":", kinds[kind]);
    add_json_place(answer, finding);
    if (kind == FINDING_VALUE || kind == FINDING_OUTPUT) {
        answer_add_json(answer, ",\"name\":", buffer_string(&finding->name));
        add_json_pair(answer, "values", buffer_string(&finding->texts[0]),
                      buffer_string(&finding->texts[1]));
    } else if (kind == FINDING_ENDING) {
        add_json_pair(answer, "values", ending_text(&report->inputs[0].facts).text,
                      ending_text(&report->inputs[1].facts).text);
    } else if (kind == FINDING_FLOW) {
        add_json_way(answer, finding);
    } else {
        buffer_format(&answer->text, ",\"run\":%u", finding->side + 1);
    }
    if (kind == FINDING_MEMORY)
        answer_add_json(answer, ",\"content\":", buffer_string(&finding->texts[finding->side]));
    if (finding->is_only_seen)
        buffer_add_string(&answer->text, ",\"seen\":true");
    if (finding->count > 1)
        buffer_format(&answer->text, ",\"count\":%" PRIu64, finding->count);
    if (finding->thread > 1)
        buffer_format(&answer->text, ",\"thread\":%" PRIu32, finding->thread);
    buffer_add_string(&answer->text, "}\n");
}

void diff_report_json(struct diff_report *report, struct diff_result *result)
{
    vector_each(finding, &result->list)
        add_json(report, finding);
    for (unsigned kind = 0; kind < FINDING_KINDS; kind++)
        if (result->findings[kind].is_found)
            add_json(report, &result->findings[kind]);
    lines_report_json(&report->answer, result);
}
