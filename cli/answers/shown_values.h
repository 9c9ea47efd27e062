// What the values of an answer need beside their text.
#pragma once
#include "base/map.h"
#include "model/value.h"

// All zeros has seen no values.
struct value_survey {
    bool has_like_pointers; // two would print alike, and differ
    bool is_cut[CUT_TEXT + 1];
    struct text_map pointers;
};

void survey_value(struct value_survey *self, const struct value *value);
void survey_forget_pointers(struct value_survey *self);

// Says on stderr which options show what was cut, if anything was.
void survey_say_cuts(const struct value_survey *self);
