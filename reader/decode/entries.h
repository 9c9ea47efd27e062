// Reads the entries of trace.json one at a time.
#pragma once
#include "reader/decode/decoding.h"
#include "reader/decode/entry.h"
#include "reader/decode/line_cache.h"

struct entries {
    struct splitter splitter;
    struct tree_parser parser;
    struct decoding decoding;
    struct line_cache cache;
    struct arena arena;
    bool without_values;
};

// Borrows its arguments. Close the entries even if this fails.
MUST_USE struct error *entries_open(struct entries *entries, const char *path,
                                    struct catalog *catalog, const char *workdir);
void entries_close(struct entries *entries);

// Fails if the text cannot be followed any further. An entry that is only wrong in itself leaves
// `decoding.fault`, and must not be used.
MUST_USE struct error *entries_next(struct entries *entries, struct json_entry *entry);

// Ends the life of the values and texts of all entries so far.
void entries_release(struct entries *entries);
