// Where a value came from: its last write, and back from there through plain copies. A link is
// followed only where the source of the line names the object that was written, and what stands on
// its right had that value. See docs/asking.md.
#pragma once
#include "query/expression/evaluate.h"
#include "query/why/link.h"

struct chain {
    VECTOR(struct chain_link) links; // the latest first
    struct arena arena;
};

// Says why there is no chain for the operand, if there is none.
MUST_USE struct error *chain_refuse(struct evaluator *evaluator, const struct expr *expr,
                                    const struct operand *operand);

// The operand is an object, which `expr` has just yielded. The evaluator's run stays where it is.
// The chain starts as zeros, and gets at least one link.
MUST_USE struct error *chain_follow(struct evaluator *evaluator, struct expr *expr,
                                    const struct operand *operand,
                                    const struct chain_options *options, struct chain *ret);
void chain_free(struct chain *chain);
