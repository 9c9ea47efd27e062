// The history of one object, and that of a computed value. Both need a log, and report as
// history_create() does. The request's path is not used.
#pragma once
#include "query/expression/evaluate.h"
#include "query/history/changes.h"

// The object is in memory, as the evaluator's run has it now. That run stays where it is.
MUST_USE struct error *history_of_object(const struct history_request *request,
                                         struct evaluator *evaluator,
                                         const struct run_object *object,
                                         struct search_progress progress);

// It is evaluated at each step whose frame has its names.
MUST_USE struct error *history_of_expression(const struct history_request *request,
                                             struct evaluator *evaluator, struct expr *expression,
                                             struct search_progress progress);
