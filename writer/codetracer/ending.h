// Puts the parts of trace.json together after the last event.
#pragma once
#include "writer/codetracer/trace.h"

// For `crash.reopening_size`, as the main thread stands now.
uint64_t ending_reopening_size(const struct trace *trace);

// Adds everything that had to wait for the last event.
void ending_write(struct trace *trace);
