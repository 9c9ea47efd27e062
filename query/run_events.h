// Feeds a step filter from a run, and reads no more of the run than the filter can let through.
#pragma once
#include "query/step_filter.h"

// The filter's options have the run. It gets all events in their true order, or one thread after
// another. `end`, the sink behind it, may ask for the middle of a long run to be left out. Finishes
// neither.
MUST_USE struct error *run_emit_events(struct sink *filter,
                                       const struct step_filter_options *options,
                                       bool in_true_order, struct sink *end);
