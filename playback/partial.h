// Describes what a trace lacks, so that a partial one is never taken for a whole one.
#pragma once
#include "base/buffer.h"
#include "model/run_facts.h"

// If the trace holds only a part of its run, adds one line that says which, and how the run ended.
void partial_describe(struct buffer *out, const char *path, const struct run_facts *facts);
