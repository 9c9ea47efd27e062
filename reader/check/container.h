// The rules for trace.ct within its folder, and its repair.
#pragma once
#include "reader/check/inspection.h"

void inspect_container(struct inspection *inspection);
bool inspection_can_make_container(const struct inspection *inspection);

// Makes trace.ct anew if it is wrong or missing, or if it `is_stale` because the events have been
// repaired. Reports to `options`.
MUST_USE struct error *repair_container(struct inspection *inspection,
                                        const struct check_options *options, bool is_stale);
