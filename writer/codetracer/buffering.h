// A run may write thousands of traces at once. Only a few get large buffers, threads and open
// descriptors: the first, and those that have grown large.
#pragma once
#include "writer/codetracer/trace.h"

// Gives the trace's queues large buffers if it is entitled to them, until buffering_release().
void buffering_request(struct trace *trace);
void buffering_release(struct trace *trace);
