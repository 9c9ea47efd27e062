// The tracer's one loop: serve the threads that have stopped, drain the rings of those that run,
// and sleep when there is neither.
#pragma once
#include "tracer/engine/state/state.h"

// Returns when every process has ended or been let go.
void loop_run(struct tracer *tracer);
