// The one evaluator: C's rules, on the memory of a run at its latest event.
#pragma once
#include "query/expression/operand.h"

// In the evaluator's scope. The result is valid until that is entered anew.
void evaluate(struct evaluator *self, struct expr *node, struct operand *ret);

// The same, as the number 0 or 1.
void evaluate_condition(struct evaluator *self, struct expr *node, struct operand *ret);

// Variable `index` of the scope's site. A C++ reference stands for what it refers to.
void evaluate_variable(struct evaluator *self, size_t index, struct operand *ret);

// Of the return that is the run's latest event. Fails if there is none.
bool evaluate_result(struct evaluator *evaluator, struct operand *ret);

// Keeps what the parts without $result are now.
void evaluate_freeze(struct evaluator *self, struct expr *node, struct frozen_parts *ret);
