// Compares the values and the output of two runs that are in step.
#pragma once
#include "query/diff/comparison.h"

// Each is for when both runs have such an event next.
void check_arguments(struct comparison *self);
void check_variables(struct comparison *self);
void check_result(struct comparison *self);

void check_output(struct comparison *self);
