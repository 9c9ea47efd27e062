// The bytes that the traces of a recording may take together.
#pragma once
#include "log/output.h"
#include "writer/codetracer/options.h"

struct budget {
    struct log_budget logs;     // --budget
    struct size_allowance json; // --max-size
    bool is_exceeded;           // by a log, and so no later process is recorded
};

static inline struct budget budget_of(uint64_t log_bytes, uint64_t json_bytes)
{
    return (struct budget){ .logs.left = log_bytes, .json.limit = json_bytes };
}

static inline void budget_note_exceeded(struct budget *budget)
{
    budget->is_exceeded = true;
}

// Call this when a finished trace of these sizes has been deleted.
static inline void budget_give_back(struct budget *budget, uint64_t log_bytes, uint64_t json_bytes)
{
    budget->logs.left += log_bytes;
    size_allowance_give_back(&budget->json, json_bytes);
}
