#include "cli/recording/outcome.h"

#include "base/alloc.h"
#include "writer/trace_folder.h"

static void free_trace(struct finished_trace *trace)
{
    free(trace->folder);
    free(trace->program);
    free(trace->command);
    free(trace->panics.text);
    free(trace->json_advice);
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
    struct finished_trace *main = outcome_main(outcome), *heir = main;
    if (!main && outcome->deleted_traces && outcome->traces.count)
        heir = outcome->traces.items;
    vector_each(trace, &outcome->traces)
        heir = heir && trace->is_of_first_process ? trace : heir;
    struct error *error = NULL;
    if (heir != main && heir->folder && main) {
        free(main->folder);
        error = trace_folder_demote(folder, main->pid, &main->folder);
    }
    if (heir != main && heir->folder && !error) {
        error = trace_folder_promote(folder, heir->folder);
        free(heir->folder);
        heir->folder = alloc_string(folder);
    }
    if (heir != main) {
        heir->is_main = true;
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
}
