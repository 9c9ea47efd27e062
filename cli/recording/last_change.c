#include "cli/recording/last_change.h"

#include "base/alloc.h"
#include "model/value_compare.h"
#include "query/expression/syntax.h"
#include "query/history/history.h"
#include "reader/reader.h"

// The change is mostly near the crash, so ever longer ends of the run are searched.
enum { FIRST_STEPS = 100000, GROWTH = 16 };

struct search {
    const struct named_value *wanted;
    bool has_right_value;
    struct history_entry latest; // without its values
};

static bool is_same(const struct value *value, const struct named_value *wanted)
{
    if (value->kind == VALUE_INT) {
        uint64_t unused_bits = 8 * (sizeof(uint64_t) - MIN(wanted->type->size, sizeof(uint64_t)));
        return !(((uint64_t)value->integer ^ wanted->value) << unused_bits);
    }
    return (value_is_pointer(value) || value->is_text_pointer) &&
           value_target(value) == wanted->value;
}

static bool note_entry(void *context, const struct history_entry *entry)
{
    struct search *self = context;
    self->latest = *entry;
    self->has_right_value = entry->value && is_same(entry->value, self->wanted);
    return true;
}

static struct last_change change_of(const struct blame *blame, const char *function)
{
    struct last_change change = { .line = blame->place.line };
    if (blame->kind == BLAME_ARGUMENT && strcmp(blame->place.function->name, function) == 0)
        change.kind = CHANGE_BEFORE_ENTRY;
    if ((blame->kind == BLAME_LINE || blame->kind == BLAME_CALL) && blame->place.file) {
        change.kind = blame->kind == BLAME_LINE ? CHANGE_ON_LINE : CHANGE_IN_CALL;
        change.path = alloc_string(blame->place.file->path);
    }
    return change;
}

// Returns whether the steps from `first` on have settled the matter.
static bool search_from(struct trace_reader *reader, const struct value_path *path, uint64_t first,
                        struct search *search)
{
    search->has_right_value = false;
    struct error *error = run_seek(reader_run(reader), first);
    struct sink *history =
        history_create(&(struct history_request){ .path = path,
                                                  .facts = reader_facts(reader),
                                                  .address = search->wanted->root_address,
                                                  .run = reader_run(reader),
                                                  .report = note_entry,
                                                  .context = search });
    if (!error)
        error = reader_pour(reader, history);
    error = error_first(error, sink_finish(history));
    sink_destroy(history);
    search->has_right_value &= !error;
    error_free(error);
    // A value that was there from the first sight on may be older, unless its frame began then.
    const struct log_thread *thread =
        stacks_find(&run_state(reader_run(reader))->stacks, search->latest.blame.thread);
    size_t depth = search->latest.blame.depth;
    bool saw_call =
        thread && depth && depth <= thread->frames.count &&
        thread->frames.items[depth - 1].called_at >= first &&
        is_near_frame(thread->frames.items[depth - 1].address, search->wanted->root_address);
    return !first || (search->has_right_value && (!search->latest.is_first || saw_call));
}

struct last_change last_change_find(const struct process_trace *trace,
                                    const struct named_value *value, const char *function)
{
    struct last_change change = { 0 };
    // After a limit, or with --nth, the trace may end long before the crash.
    if (!trace->folder || trace->limit || trace->session->settings->nth.from ||
        !value->root_address || !value->is_known || value->has_changed)
        return change;
    struct catalog catalog = { 0 };
    struct reader_options options = { &catalog, .in_true_order = true };
    struct value_path path;
    struct trace_reader *reader = NULL;
    struct search search = { .wanted = value };
    struct error *error = value_path_parse(value->text, &catalog.arena, &path);
    if (!error && !(error = reader_open(trace->folder, &options, &reader)) && reader_run(reader)) {
        uint64_t total = run_step_count(reader_run(reader));
        for (uint64_t steps = FIRST_STEPS;
             !search_from(reader, &path, total - MIN(steps, total), &search);)
            steps *= GROWTH;
    }
    if (search.has_right_value)
        change = change_of(&search.latest.blame, function);
    reader_close(reader);
    error_free(error);
    catalog_free(&catalog);
    return change;
}
