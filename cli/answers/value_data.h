// A value as plain JSON, for `print --json`. docs/ci.md has the forms.
#pragma once
#include "cli/answers/answer_text.h"
#include "model/value.h"

void answer_add_data(struct answer *answer, const struct value *value);
