// Where two runs part. See docs/diff.md.
#pragma once
#include "query/diff/finding.h"
#include "query/diff/request.h"

MUST_USE struct error *diff_runs(struct diff_input inputs[2], const struct diff_options *options,
                                 struct diff_result *result);
