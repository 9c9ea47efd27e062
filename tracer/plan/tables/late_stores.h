// Finds the stores that come later than their statements, by going back from each store.
#pragma once

#include "tracer/plan/placement/drafts.h"
#include "tracer/plan/tables/pending_stores.h"

// Sets the function's `pending`. The drafts tell where its statements begin.
void pending_stores_find(struct plan *plan, struct function_plan *function,
                         const draft_list *drafts);
