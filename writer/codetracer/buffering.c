#include "writer/codetracer/buffering.h"

enum { MOST_LARGE_TRACES = 4, LEAST_LARGE_BYTES = 1 << 20 };

static unsigned large_traces;

void buffering_request(struct trace *trace)
{
    if (trace->file.queue.has_large_buffers || large_traces == MOST_LARGE_TRACES ||
        (large_traces && trace->totals.bytes < LEAST_LARGE_BYTES))
        return;
    large_traces++;
    trace->file.queue.has_large_buffers = trace->spool.queue.has_large_buffers = true;
}

void buffering_release(struct trace *trace)
{
    large_traces -= trace->file.queue.has_large_buffers;
}
