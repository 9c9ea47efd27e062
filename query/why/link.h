// One line on the way that a value has come.
#pragma once
#include "base/vector.h"
#include "model/value_text.h"
#include "query/search.h"
#include "query/step_place.h"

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
    SOURCE_UNPLACED, // some of its elements have no known address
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

struct chain_options {
    struct source_text sources;
    struct value_style style;
    size_t most_links;
    struct search_progress progress;
};
