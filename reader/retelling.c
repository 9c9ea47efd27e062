#include "reader/retelling.h"

#include "base/alloc.h"

#define TOPLEVEL "<toplevel>"

// A batch ends early if a step has this much behind it, so that memory stays flat.
enum { MAX_BATCH_EVENTS = 1024, MAX_IDLE_BYTES = 1 << 20, MAX_STEP_BYTES = 1 << 30 };

// Makes the latest Step the current thread's.
static void count_step(struct retelling *retelling)
{
    struct stored_thread *thread = retelling->thread;
    thread->latest_number = retelling->step_count - 1;
    uint64_t order = retelling->step.has_order ? retelling->step.order : thread->latest_number;
    thread->latest_order = MAX(order, thread->latest_order);
    thread->needs_step = retelling->step_is_untold = false;
}

// Scripts run steps outside any function, and events must lie in a call.
static void tell_enclosing_call(struct retelling *retelling, const struct source_file *file)
{
    struct stored_thread *thread = retelling->thread;
    if (!thread->calls.count) {
        stack_push(thread, catalog_function(retelling->options.catalog, TOPLEVEL, file, 1), false);
        vector_last(&thread->calls)->is_implied = true;
        vector_last(&thread->calls)->first_binding = 0;
    }
    struct stored_call *call = vector_last(&thread->calls);
    if (!call->is_told)
        batch_add(retelling, EVENT_CALL)->call = (struct call_event){ .function = call->function };
    call->is_told = true;
}

// The latest Step is one in its own right, and not the start of a call.
static void tell_step(struct retelling *retelling)
{
    if (!retelling->step_is_untold)
        return;
    const struct step_entry *step = &retelling->step;
    count_step(retelling);
    tell_enclosing_call(retelling, step->file);
    vector_last(&retelling->thread->calls)->file = step->file;
    vector_last(&retelling->thread->calls)->line = step->line;
    batch_add(retelling, EVENT_STEP)->step =
        (struct step_event){ .file = step->file, .line = step->line, .repeated = step->repeated };
    retelling->open_event = retelling->batch.count;
}

static void finish_step(struct retelling *retelling)
{
    tell_step(retelling);
    batch_close_event(retelling);
}

static void drop_step(struct retelling *retelling)
{
    if (retelling->step_is_untold)
        batch_drop_variables(retelling);
    retelling->step_is_untold = false;
}

static bool is_declared_at(const struct function *function, const struct step_entry *step)
{
    return function->file == step->file && function->line == step->line;
}

// Returns false if the Step belongs to the next batch.
static bool on_step(struct retelling *retelling, const struct step_entry *step)
{
    bool is_first_calls = retelling->first_call_lacks_step && retelling->open_event &&
                          is_declared_at(vector_last(&retelling->thread->calls)->function, step);
    retelling->first_call_lacks_step = false;
    if (!is_first_calls)
        finish_step(retelling);
    retelling->step = *step;
    retelling->step_count++;
    retelling->step_is_untold = !is_first_calls && !retelling->is_reopening;
    return is_first_calls;
}

static void on_call(struct retelling *retelling, const struct entry *entry)
{
    const struct call_event *call = &entry->call;
    if (retelling->is_reopening)
        return;
    bool takes_step = retelling->step_is_untold && is_declared_at(call->function, &retelling->step);
    if (takes_step)
        batch_drop_variables(retelling);
    else
        finish_step(retelling);
    if (threads_enter(retelling, call)) {
        retelling->step_is_untold = false;
        return;
    }
    bool is_made_up =
        !retelling->thread->calls.count && strcmp(call->function->name, TOPLEVEL) == 0;
    stack_push(retelling->thread, call->function, !is_made_up);
    if (is_made_up)
        return;
    if (takes_step)
        count_step(retelling);
    retelling->thread->needs_step = false;
    retelling->first_call_lacks_step = !retelling->step_count;
    batch_add(retelling, EVENT_CALL)->call = *call;
    retelling->open_event = retelling->batch.count;
    retelling->has_cells = entry->has_cells;
    for (size_t i = 0; i < call->argument_count; i++)
        batch_add_variable(retelling, &call->arguments[i]);
}

static void on_return(struct retelling *retelling, const struct entry *entry)
{
    struct stored_thread *thread = retelling->thread;
    if (retelling->is_reopening)
        return;
    finish_step(retelling);
    if (!thread->calls.count || vector_last(&thread->calls)->is_implied) {
        decoding_fail(&retelling->entries.decoding, "this Return has no open Call to end");
        return;
    }
    if (vector_last(&thread->calls)->is_told && !entry->is_open_return) {
        struct return_event result = entry->result;
        if (retelling->options.without_values)
            result.value = NULL;
        if (result.value && entry->has_cells)
            result.value =
                cells_resolve(&retelling->cells, &retelling->entries.arena, result.value);
        batch_add(retelling, EVENT_RETURN)->result = result;
        thread->needs_step = true;
    }
    stack_pop(thread);
    if (thread == &retelling->nested && !thread->calls.count)
        threads_leave(retelling);
}

// For an event that belongs to a step. Another recorder may have written none since a return.
static struct event *add_to_step(struct retelling *retelling, enum event_kind kind)
{
    struct stored_thread *thread = retelling->thread;
    tell_step(retelling);
    if (!thread->has_events) {
        const struct decoding *decoding = &retelling->entries.decoding;
        tell_enclosing_call(retelling, decoding->files.count
                                           ? decoding->files.items[0]
                                           : catalog_file(retelling->options.catalog, "/"));
    }
    if (thread->needs_step && thread->calls.count && vector_last(&thread->calls)->is_told) {
        const struct stored_call *call = vector_last(&thread->calls);
        batch_add(retelling, EVENT_STEP)->step =
            (struct step_event){ .file = call->file, .line = call->line, .repeated = true };
    }
    thread->needs_step = false;
    return batch_add(retelling, kind);
}

static void on_binding(struct retelling *retelling, const struct entry *entry)
{
    struct decoding *decoding = &retelling->entries.decoding;
    const struct node *payload = entry->tree->first;
    if (entry->kind == ENTRY_BIND) {
        const struct name *name =
            defined_name(decoding, member_number(decoding, payload, "variable_id"));
        uint64_t place = member_number(decoding, payload, "place");
        if (name)
            stack_bind(retelling->thread, name, place);
        return;
    }
    for (const struct node *id = payload->kind == NODE_ARRAY ? payload->first : payload; id;
         id = id->next)
        stack_unbind(retelling->thread,
                     defined_name(decoding, decode_number(decoding, id, "DropVariable")));
}

static void warn(const struct retelling *retelling, struct error *warning)
{
    if (retelling->options.warn)
        retelling->options.warn(retelling->options.warn_context, warning->message);
    error_free(warning);
}

static void on_end(struct retelling *retelling, const struct entry *entry)
{
    const struct splitter *splitter = &retelling->entries.splitter;
    if (splitter->last_step_is_torn)
        drop_step(retelling);
    finish_step(retelling);
    threads_end_all(retelling);
    retelling->has_ended = true;
    if (splitter->state == ARRAY_CUT_OFF)
        warn(retelling, input_error(&splitter->input, entry->offset,
                                    "the trace is cut off, and is read as far as it goes; "
                                    "`ctrace check --repair` closes it"));
}

// Returns false if the batch ends here.
static bool on_entry(struct retelling *retelling, const struct entry *entry)
{
    switch (entry->kind) {
    case ENTRY_END:
        on_end(retelling, entry);
        return false;
    case ENTRY_VALUE:
        batch_add_variable(retelling, &entry->variable);
        retelling->has_cells |= entry->has_cells;
        break;
    case ENTRY_STEP:
        return on_step(retelling, &entry->step);
    case ENTRY_CALL:
        on_call(retelling, entry);
        break;
    case ENTRY_RETURN:
        on_return(retelling, entry);
        break;
    case ENTRY_IO:
        if (strcmp(entry->io.label, CUT_NOTE_LABEL) != 0)
            add_to_step(retelling, EVENT_IO)->io = entry->io;
        break;
    case ENTRY_ASM:
        add_to_step(retelling, EVENT_ASM)->assembly = entry->assembly;
        break;
    case ENTRY_BIND:
    case ENTRY_UNBIND:
        on_binding(retelling, entry);
        break;
    case ENTRY_SET_PLACE:
        cells_set(&retelling->cells, &retelling->entries.decoding, entry->tree->first);
        break;
    case ENTRY_SET_ITEM:
        cells_set_item(&retelling->cells, &retelling->entries.decoding, entry->tree->first);
        break;
    case ENTRY_DROP_STEP:
        drop_step(retelling);
        break;
    case ENTRY_THREAD_SWITCH:
        finish_step(retelling);
        threads_switch(retelling, entry->thread_id);
        break;
    case ENTRY_THREAD_EXIT:
        finish_step(retelling);
        threads_exit(retelling, entry->thread_id);
        break;
    default:
        break;
    }
    return true;
}

static bool is_batch_full(const struct retelling *retelling, uint64_t bytes)
{
    bool takes_values = retelling->step_is_untold ||
                        (retelling->open_event && retelling->open_event == retelling->batch.count);
    return retelling->batch.count >= MAX_BATCH_EVENTS ||
           bytes > (takes_values ? MAX_STEP_BYTES : MAX_IDLE_BYTES);
}

static struct error *fill_batch(struct retelling *retelling)
{
    struct decoding *decoding = &retelling->entries.decoding;
    const struct input *input = &retelling->entries.splitter.input;
    uint64_t start = input_offset(input);
    for (struct entry entry;;) {
        struct error *error = entries_next(&retelling->entries, &entry);
        if (error)
            return error;
        bool goes_on = !decoding->fault && on_entry(retelling, &entry);
        if (decoding->fault)
            return input_error(input, entry.offset, "%s", decoding->fault->message);
        if (decoding->first_skip.size) {
            warn(retelling, input_error(input, entry.offset, "%s; all such are skipped",
                                        buffer_string(&decoding->first_skip)));
            decoding->first_skip.size = 0;
        }
        if (!goes_on)
            return NULL;
        if (is_batch_full(retelling, entry.end - start)) {
            finish_step(retelling);
            return NULL;
        }
    }
}

struct error *retelling_next(struct retelling *retelling, const struct event **event)
{
    *event = NULL;
    if (!retelling->thread)
        retelling->thread = &retelling->main;
    while (retelling->handed_out == retelling->batch.count) {
        if (retelling->has_ended) {
            struct error *error = retelling->error;
            retelling->error = NULL;
            return error;
        }
        retelling->handed_out = retelling->batch.count = 0;
        entries_release(&retelling->entries);
        batch_drop_variables(retelling);
        if ((retelling->error = fill_batch(retelling))) {
            batch_close_event(retelling);
            retelling->has_ended = true;
        }
    }
    *event = &retelling->batch.items[retelling->handed_out++];
    return NULL;
}

void retelling_free(struct retelling *retelling)
{
    entries_close(&retelling->entries);
    cells_free(&retelling->cells);
    threads_free(retelling);
    vector_free(&retelling->variables);
    vector_free(&retelling->name_marks);
    vector_free(&retelling->batch);
    error_free(retelling->error);
}
