// Where a value came from: its last write, and back from there through plain copies. A link is
// followed only where the source of the line names the object that was written, and what stands on
// its right had that value. See docs/asking.md.
#pragma once
#include "model/value_text.h"
#include "query/expression/evaluate.h"
#include "query/search.h"

enum link_kind {
    LINK_WRITTEN,
    LINK_IN_CALL, // by this line, or by a function that it called
    LINK_PASSED,  // as an argument of `callee`
    LINK_RETURNED,
    LINK_MADE,    // the line has made its block, and nothing has written it since
    LINK_NO_LINE, // the place is where that was noticed
};

enum link_source {
    SOURCE_COPY, // of the next link
    SOURCE_CONSTANT,
    SOURCE_COMPUTED,
    SOURCE_INPUT,   // through `callee`
    SOURCE_LIBRARY, // `callee`, which is not recorded
    SOURCE_UNPROVEN,
    SOURCE_UNSET,
    SOURCE_INITIAL, // it was there when the recording first saw it
    SOURCE_UNSEEN,
    SOURCE_THREADS,
    SOURCE_CUT, // the chain has as many links as it may
};

struct named_text {
    const char *name, *value;
};

struct chain_link {
    struct named_text object;
    enum link_kind kind;
    struct step_place place;
    uint32_t thread;
    enum link_source source;
    const char *callee, *passed_to;
    VECTOR(struct named_text) operands; // as they were before the line
};

struct chain {
    VECTOR(struct chain_link) links; // the latest first
    struct arena arena;
};

struct chain_options {
    struct source_text sources;
    struct value_style style;
    size_t most_links;
    struct search_progress progress;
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
