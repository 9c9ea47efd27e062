// What `diff` has found, for people or as JSON.
#pragma once
#include "cli/answers/answer_text.h"
#include "query/diff/diff.h"

struct diff_report {
    struct answer answer;
    const struct diff_input *inputs; // two
    const char *names[2];
    const struct diff_options *options;
};

void diff_report_text(struct diff_report *report, struct diff_result *result);
void diff_report_json(struct diff_report *report, struct diff_result *result);
