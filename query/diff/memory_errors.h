// Finds the first bad access to memory that only one of the runs has made.
#pragma once
#include "query/diff/comparison.h"

// For when both runs have been read to their ends.
void check_memory_errors(struct comparison *self);
