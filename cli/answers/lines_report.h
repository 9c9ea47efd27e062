// What `diff --lines` has found: the lines that only one run reached.
#pragma once
#include "cli/answers/answer_text.h"
#include "query/diff/diff.h"

void lines_report_text(struct answer *answer, const struct diff_input inputs[2],
                       const char *const names[2], const struct diff_result *result);
void lines_report_json(struct answer *answer, const struct diff_result *result);
