#include "tracer/engine/state/state.h"

const struct engine step_engine = { .treatment = STEPPED };
const struct engine breakpoint_engine = { .treatment = SITES_TRAPPED };
const struct engine probe_engine = { .treatment = COPIED, .uses_rings = true };
