// The sink that writes a CodeTracer trace: trace.json, trace_paths.json and the copies in files/.
//
// Its layers, each of which uses only those before it: options.h; output/, which gets text to the
// disk; json/, which spells events; trace.h, the state; limits.h and buffering.h; threads.h;
// ending.h; and this module.
#pragma once
#include "model/sink.h"
#include "writer/codetracer/options.h"

// Copies what it needs of the options. Creates no file before the first event.
struct sink *codetracer_create(const struct codetracer_options *options);

// So far; after sink_finish(), of the finished file.
struct codetracer_totals codetracer_totals(const struct sink *sink);

// All zeros if there were no variables.
struct codetracer_share codetracer_largest_share(const struct sink *sink);
