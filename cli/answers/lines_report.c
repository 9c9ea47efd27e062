#include "cli/answers/lines_report.h"

#include "base/short_text.h"

#include <inttypes.h>

enum { MOST_ROWS = 25 };

static bool starts_stretch(const struct reached_line *line)
{
    return !line->previous || !line->previous->is_exclusive;
}

static void add_lines(struct answer *answer, const struct diff_input *input, const char *name,
                      const line_list *lines, unsigned side)
{
    size_t shown = 0;
    buffer_add_string(&answer->text, answer->text.size ? "\n" : "");
    answer_add(answer, STYLE_STRONG, "Lines that only ");
    answer_add(answer, side ? STYLE_SECOND : STYLE_FIRST, name);
    answer_add(answer, STYLE_STRONG, " reached");
    buffer_add_string(&answer->text, ", each with its first step\n");
    vector_each(line, lines) {
        if (shown == MOST_ROWS || (lines->count > MOST_ROWS && !starts_stretch(*line)))
            continue;
        shown++;
        answer_add_step(answer, (*line)->first.step);
        buffer_add_string(&answer->text, "  ");
        answer_add_line(answer, &input->sources, &(*line)->first);
        buffer_add_byte(&answer->text, '\n');
    }
    if (shown < lines->count)
        buffer_format(&answer->text,
                      "    ... %s more, most of which follow from these; --json lists all\n",
                      count_text(lines->count - shown).text);
}

void lines_report_text(struct answer *answer, const struct diff_input inputs[2],
                       const char *const names[2], const struct diff_result *result)
{
    for (unsigned side = 0; side < 2; side++)
        if (result->lines[side].count)
            add_lines(answer, &inputs[side], names[side], &result->lines[side], side);
}

void lines_report_json(struct answer *answer, const struct diff_result *result)
{
    for (unsigned side = 0; side < 2; side++) {
        vector_each(each, &result->lines[side]) {
            const struct reached_line *line = *each;
            buffer_format(&answer->text, "{\"kind\":\"line\",\"run\":%u,\"step\":%" PRIu64,
                          side + 1, line->first.step);
            answer_add_json(answer, ",\"path\":", line->first.file->path);
            buffer_format(&answer->text, ",\"line\":%" PRIu32, line->first.line);
            answer_add_json(answer, ",\"function\":", line->first.function->name);
            buffer_format(&answer->text, ",\"count\":%" PRIu64, line->count);
            if (line->thread > 1)
                buffer_format(&answer->text, ",\"thread\":%" PRIu32, line->thread);
            buffer_add_string(&answer->text, "}\n");
        }
    }
}
