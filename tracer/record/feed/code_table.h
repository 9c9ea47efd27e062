// Lists the lines that could have made steps, for a log's CHUNK_LINES. That happens when a log is
// closed, so it does not delay the start of the program.
#pragma once
#include "base/buffer.h"
#include "tracer/plan/plan.h"

typedef VECTOR(const struct module_plan *) module_list;

// One for all processes of a run. All zeros is a new one.
struct code_table {
    bool lists_all; // even the many files of a large program of which nothing has run
    struct map by_module;
};

void code_table_put(struct code_table *table, const module_list *modules, struct buffer *out);
void code_table_free(struct code_table *table);
