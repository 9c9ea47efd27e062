// What `list` has found, for people or as JSON.
#pragma once
#include "base/short_text.h"
#include "base/vector.h"
#include "cli/answers/answer_text.h"
#include "model/run_facts.h"

enum { PROCESS_COLUMNS = 4 };

struct process_report {
    struct answer answer;
    VECTOR(struct process_row {
        char *cells[PROCESS_COLUMNS];
        bool has_failed;
    }) rows;
};

// exit 3, SIGSEGV, detached or unknown
struct short_text ending_text(const struct run_facts *facts);

void process_report_json(struct process_report *report, const char *folder,
                         const struct run_facts *facts, uint64_t steps);

// The rows wait until the widths of the columns are known.
void process_report_add(struct process_report *report, const char *folder,
                        const struct run_facts *facts, uint64_t steps);
void process_report_finish(struct process_report *report);
