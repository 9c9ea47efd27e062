// The words for a link of a chain.
#pragma once
#include "query/why/chain.h"

// Adds `total = 7`, and in parentheses how it got there. It is safe to print.
void link_add_text(struct buffer *out, const struct chain_link *link);

// Only where the value came from, which is nothing for a copy.
void link_add_source(struct buffer *out, const struct chain_link *link);

// A word for scripts.
const char *link_source_name(enum link_source source);
