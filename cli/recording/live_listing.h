// --print: the listing of `show` on stderr, while the program runs.
#pragma once
#include "cli/recording/progress.h"
#include "model/sink.h"
#include "tracer/record/feed/source_versions.h"

// It takes every event and never fails: the recording goes on if nobody reads stderr.
struct sink *live_listing_create(unsigned verbosity, struct progress *progress,
                                 struct source_versions *versions);
