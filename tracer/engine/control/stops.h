// Acts on a thread's stop, and resumes or parks the thread.
#pragma once
#include "tracer/engine/state/state.h"
#include "tracer/process/stop.h"

// The thread may be gone afterwards.
void stop_serve(struct thread *thread, const struct stop *stop);
