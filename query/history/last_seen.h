// How old the bytes of a value may be.
#pragma once
#include "query/expression/operand.h"

// Returns false if all that the operand and its value rest on is certain. Else sets *ret to a step
// at or after which the rest was last seen.
bool operand_last_seen(struct evaluator *evaluator, const struct operand *operand,
                       const struct value *value, uint64_t *ret);
