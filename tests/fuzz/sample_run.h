// The programs in sample/, run inside this process. They give the targets a real plan, and the
// records that the probe would make.
#pragma once
#include "base/buffer.h"
#include "model/sink.h"
#include "tracer/record/recorder.h"

struct sample_run {
    struct plan *plan;
    struct function_plan *optimised; // one of the functions
    struct buffer records;
};

// Runs them at the first call.
const struct sample_run *sample_run(void);

// Where so many records from that offset on end.
size_t sample_records_end(size_t start, int count);

struct sample_options {
    uint64_t last, fuel;
    bool with_asm;
    struct chunk_store *store; // for the log; may be NULL
};

// Tells the sink what the recorder makes of the records, up to the first damaged one.
void sample_replay(const uint8_t *records, size_t size, const struct sample_options *options,
                   struct catalog *catalog, struct sink *sink);
