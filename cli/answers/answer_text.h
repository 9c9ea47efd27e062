// The pieces that the commands print their answers from. None lets a control character of the trace
// through.
#pragma once
#include "base/buffer.h"
#include "query/step_place.h"

struct answer {
    struct buffer text;
    bool has_color;
};

#define STYLE_STRONG "1"
#define STYLE_FAINT "2"
#define STYLE_FIRST "32"
#define STYLE_SECOND "31"
#define STYLE_NOTE "33"
#define STYLE_PLACE "36"

// NULL ends the style.
void answer_style(struct answer *answer, const char *style);
void answer_add(struct answer *answer, const char *style, const char *text);

// The column of step numbers.
void answer_add_step(struct answer *answer, uint64_t step);

// demo.c:12
void answer_add_place(struct answer *answer, const struct step_place *place);
// demo.c:12  int lid = area(&box);
void answer_add_line(struct answer *answer, const struct source_text *sources,
                     const struct step_place *place);

// `before`, and the text as a JSON string.
void answer_add_json(struct answer *answer, const char *before, const char *text);
void answer_add_json_bytes(struct answer *answer, const char *before, const char *text,
                           size_t size);

// Writes it to stdout and empties it. Returns false if that has failed.
bool answer_print(struct answer *answer);
