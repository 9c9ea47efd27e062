#include "session/shared/outcome.h"

#include "base/alloc.h"
#include "writer/files/trace_folder.h"

static void free_trace(struct finished_trace *trace)
{
    free(trace->folder);
    free(trace->program);
    free(trace->command);
    free(trace->panics.text);
    free(trace->json_advice);
}

size_t outcome_add_process(struct outcome *outcome)
{
    return ++outcome->process_count;
}

void outcome_add_counts(struct outcome *outcome, uint64_t memory_errors, uint64_t entry_calls)
{
    outcome->memory_errors += memory_errors;
    outcome->entry_calls = MAX(outcome->entry_calls, entry_calls);
}

void outcome_end_first_process(struct outcome *outcome, const char *program, enum process_fate fate,
                               int status)
{
    outcome->program = alloc_string(program);
    outcome->fate = fate;
    outcome->status = status;
}

void outcome_keep(struct outcome *outcome, struct finished_trace *trace)
{
    outcome->steps += trace->steps;
    outcome->bytes += trace->log_bytes + trace->json_bytes;
    vector_push(&outcome->traces, *trace);
}

struct error *outcome_delete(struct outcome *outcome, struct finished_trace *trace)
{
    struct error *error =
        trace->folder ? trace_folder_delete(trace->folder, !trace->is_main) : NULL;
    outcome->deleted_traces++;
    free_trace(trace);
    return error;
}

struct finished_trace *outcome_main(const struct outcome *outcome)
{
    vector_each(trace, &outcome->traces)
        if (trace->is_main)
            return trace;
    return NULL;
}

struct error *outcome_settle(struct outcome *outcome, const char *folder)
{
    struct finished_trace *main = outcome_main(outcome), *new_main = main;
    if (!main && outcome->deleted_traces && outcome->traces.count)
        new_main = outcome->traces.items;
    vector_each(trace, &outcome->traces)
        new_main = new_main && trace->is_of_first_process ? trace : new_main;
    struct error *error = NULL;
    if (new_main != main && new_main->folder && main) {
        free(main->folder);
        error = trace_folder_demote(folder, main->pid, &main->folder);
    }
    if (new_main != main && new_main->folder && !error) {
        error = trace_folder_promote(folder, new_main->folder);
        free(new_main->folder);
        new_main->folder = alloc_string(folder);
    }
    if (new_main != main) {
        new_main->is_main = true;
        if (main)
            main->is_main = false;
    }
    if (folder && outcome->deleted_traces)
        trace_folder_tidy(folder);
    return error;
}

void outcome_free(struct outcome *outcome)
{
    vector_each(trace, &outcome->traces)
        free_trace(trace);
    vector_free(&outcome->traces);
    free(outcome->program);
}
