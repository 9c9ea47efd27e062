// Where the value to blame for a crash came from, by the trace that has just been closed.
#pragma once
#include "cli/recording/process_trace.h"
#include "tracer/plan/crash/origin.h"

// Says nothing unless the trace's last step has that very value.
void value_origin_say(const struct process_trace *trace, const struct named_value *value);
