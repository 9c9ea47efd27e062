// Serves one editor by the Debug Adapter Protocol, on stdin and stdout, until it goes.
#pragma once
#include "base/buffer.h"
#include "model/run_facts.h"

struct server_options {
    // Adds what the trace lacks of its run, if anything.
    void (*describe_partial)(struct buffer *out, const char *path, const struct run_facts *facts);
};

void server_run(const struct server_options *options);
