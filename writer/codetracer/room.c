// A run may write thousands of traces at once. Only a few get large buffers, threads and open
// descriptors: the first, and those that have proved to need them.
#include "writer/codetracer/trace.h"

enum { MOST_ROOMY_TRACES = 4, PROVING_BYTES = 1 << 20 };

static unsigned roomy_traces;

void room_seek(struct trace *trace)
{
    if (trace->file.queue.is_roomy || roomy_traces == MOST_ROOMY_TRACES ||
        (roomy_traces && trace->totals.bytes < PROVING_BYTES))
        return;
    roomy_traces++;
    trace->file.queue.is_roomy = trace->spool.queue.is_roomy = true;
}

void room_leave(struct trace *trace)
{
    roomy_traces -= trace->file.queue.is_roomy;
}
