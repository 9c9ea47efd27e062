// Writes the end of a run as a log of its own.
#pragma once
#include "log/writer.h"
#include "run/run.h"

// The head for a log that has the steps from `first` on.
MUST_USE struct error *excerpt_head(struct run *run, uint64_t first, struct log_head *head);

// For the options of that log's writer.
struct excerpt;
struct excerpt *excerpt_create(struct run *run);
struct log_source excerpt_source(struct excerpt *excerpt);
void excerpt_destroy(struct excerpt *excerpt);

// Adds the calls that are open before that step, each with the line that it was on, and then the
// rest of the run.
MUST_USE struct error *excerpt_write(struct excerpt *excerpt, uint64_t first,
                                     struct log_writer *writer);
