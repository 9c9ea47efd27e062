// Where the value to blame for a crash came from, by the trace that has just been closed.
#pragma once
#include "session/process/process_trace.h"
#include "tracer/plan/crash/origin.h"

// Gives the listener the chain of writes, provided that the trace's last step has that very value.
void value_origin_report(const struct process_trace *trace, const struct named_value *value);
