// The lines that one run reached and the other never did, even if the program was edited.
#pragma once
#include "query/diff/survey.h"

typedef VECTOR(const struct reached_line *) line_list;

// Marks them, and adds those of each run to its list in the order of their first visits.
void exclusive_lines_find(struct run_survey surveys[2], const struct source_text sources[2],
                          line_list lists[2]);
