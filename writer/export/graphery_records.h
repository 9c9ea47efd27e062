// Graphery's records. Each names every variable of the export, even those that come later, so they
// wait in a temporary file until the last is known.
#pragma once
#include "base/vector.h"
#include "model/value.h"
#include "writer/export/export_file.h"
#include "writer/export/graphery_value.h"

#include <stdio.h>

struct graphery_key {
    const char *json;             // the key and its colon
    const struct variable *shown; // in the next record, or NULL
};

// All zeros has no records.
struct graphery_records {
    struct buffer output; // add the program's stdout here
    uint64_t count;
    size_t output_stored;
    VECTOR(struct graphery_key *) keys;
    struct text_map keys_by_json;
    struct arena arena;
    struct buffer text, previous_text;
    FILE *waiting;
    int errnum;
};

// Puts a variable, which is borrowed until then, into the next record.
void graphery_records_show(struct graphery_records *records, const char *function,
                           const struct variable *variable);
void graphery_records_add(struct graphery_records *records, uint32_t line,
                          const struct graphery_write *writes, size_t write_count);

MUST_USE struct error *graphery_records_write(struct graphery_records *records,
                                              struct export_file *file);
void graphery_records_free(struct graphery_records *records);
