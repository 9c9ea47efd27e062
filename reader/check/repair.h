// Each file is written anew beside the original, synced, and only then renamed over it. A repair
// that is interrupted can be run again.
#pragma once
#include "reader/check/inspection.h"

// These two leave out trace.ct, which follows from the rest.
bool inspection_can_repair(const struct inspection *inspection);
// Reports to `options`.
MUST_USE struct error *repair_folder(struct inspection *inspection,
                                     const struct check_options *options);
