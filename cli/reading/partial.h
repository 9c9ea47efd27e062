// A partial trace never passes for a whole one.
#pragma once
#include "base/buffer.h"
#include "model/run_facts.h"

// If the trace holds only a part of its run, says in one line which, and how the run ended.
// `has_counts` is for a command that prints counts.
void partial_say(const char *path, const struct run_facts *facts, bool has_counts);

// Adds that line, if there is one.
void partial_describe(struct buffer *out, const char *path, const struct run_facts *facts);
