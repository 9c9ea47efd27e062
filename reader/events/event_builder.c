#include "reader/events/event_builder.h"

#include "base/alloc.h"
#include "reader/decode/definitions.h"

#define TOPLEVEL "<toplevel>"

// A batch ends early if a step has this much behind it, so that memory stays flat.
enum { MAX_BATCH_EVENTS = 1024, MAX_IDLE_BYTES = 1 << 20, MAX_STEP_BYTES = 1 << 30 };

// Makes the latest Step the current thread's.
static void count_step(struct event_builder *builder)
{
    struct stored_thread *thread = builder->threads.current;
    thread->latest_number = builder->step_count - 1;
    uint64_t order = builder->step.has_order ? builder->step.order : thread->latest_number;
    thread->latest_order = MAX(order, thread->latest_order);
    thread->needs_step = builder->step_is_pending = false;
}

// Scripts run steps outside any function, and events must lie in a call.
static void emit_enclosing_call(struct event_builder *builder, const struct source_file *file)
{
    struct stored_thread *thread = builder->threads.current;
    if (!thread->calls.count) {
        stack_push(thread, catalog_function(builder->options.catalog, TOPLEVEL, file, 1), false);
        vector_last(&thread->calls)->is_implied = true;
        vector_last(&thread->calls)->first_binding = 0;
    }
    struct stored_call *call = vector_last(&thread->calls);
    if (!call->is_emitted)
        threads_add_event(&builder->threads, EVENT_CALL)->call =
            (struct call_event){ .function = call->function };
    call->is_emitted = true;
}

// Call this once the latest Step is known to be an ordinary one, and not the start of a call.
static void emit_step(struct event_builder *builder)
{
    if (!builder->step_is_pending)
        return;
    const struct step_entry *step = &builder->step;
    count_step(builder);
    emit_enclosing_call(builder, step->file);
    vector_last(&builder->threads.current->calls)->file = step->file;
    vector_last(&builder->threads.current->calls)->line = step->line;
    threads_add_event(&builder->threads, EVENT_STEP)->step =
        (struct step_event){ .file = step->file, .line = step->line, .repeated = step->repeated };
    batch_open_event(&builder->batch);
}

static void finish_step(struct event_builder *builder)
{
    emit_step(builder);
    batch_close_event(&builder->batch, builder->threads.current);
}

static void drop_step(struct event_builder *builder)
{
    if (builder->step_is_pending)
        batch_drop_variables(&builder->batch);
    builder->step_is_pending = false;
}

static bool is_declared_at(const struct function *function, const struct step_entry *step)
{
    return function->file == step->file && function->line == step->line;
}

// Returns false if the Step belongs to the next batch.
static bool on_step(struct event_builder *builder, const struct step_entry *step)
{
    bool is_first_calls =
        builder->first_call_lacks_step && builder->batch.open_event &&
        is_declared_at(vector_last(&builder->threads.current->calls)->function, step);
    builder->first_call_lacks_step = false;
    if (!is_first_calls)
        finish_step(builder);
    builder->step = *step;
    builder->step_count++;
    builder->step_is_pending = !is_first_calls && !builder->threads.is_reopening;
    return is_first_calls;
}

static void on_call(struct event_builder *builder, const struct json_entry *entry)
{
    const struct call_event *call = &entry->call;
    if (builder->threads.is_reopening)
        return;
    bool takes_step = builder->step_is_pending && is_declared_at(call->function, &builder->step);
    if (takes_step)
        batch_drop_variables(&builder->batch);
    else
        finish_step(builder);
    if (threads_enter(&builder->threads, call)) {
        builder->step_is_pending = false;
        return;
    }
    bool is_made_up =
        !builder->threads.current->calls.count && strcmp(call->function->name, TOPLEVEL) == 0;
    stack_push(builder->threads.current, call->function, !is_made_up);
    if (is_made_up)
        return;
    if (takes_step)
        count_step(builder);
    builder->threads.current->needs_step = false;
    builder->first_call_lacks_step = !builder->step_count;
    threads_add_event(&builder->threads, EVENT_CALL)->call = *call;
    batch_open_event(&builder->batch);
    for (size_t i = 0; i < call->argument_count; i++)
        batch_add_variable(&builder->batch, &call->arguments[i], entry->has_cells);
}

static void on_return(struct event_builder *builder, const struct json_entry *entry)
{
    struct stored_thread *thread = builder->threads.current;
    if (builder->threads.is_reopening)
        return;
    finish_step(builder);
    if (!thread->calls.count || vector_last(&thread->calls)->is_implied) {
        decoding_fail(&builder->entries.decoding, "this Return has no open Call to end");
        return;
    }
    if (vector_last(&thread->calls)->is_emitted && !entry->is_open_return) {
        struct return_event result = entry->result;
        if (builder->options.without_values)
            result.value = NULL;
        if (result.value && entry->has_cells)
            result.value = cells_resolve(&builder->cells, &builder->entries.arena, result.value);
        threads_add_event(&builder->threads, EVENT_RETURN)->result = result;
        thread->needs_step = true;
    }
    stack_pop(thread);
    if (thread == &builder->threads.nested && !thread->calls.count)
        threads_leave(&builder->threads);
}

// For an event that belongs to a step. Another recorder may have written none since a return.
static struct event *add_to_step(struct event_builder *builder, enum event_kind kind)
{
    struct stored_thread *thread = builder->threads.current;
    emit_step(builder);
    if (!thread->has_events) {
        const struct decoding *decoding = &builder->entries.decoding;
        emit_enclosing_call(builder, decoding->files.count
                                         ? decoding->files.items[0]
                                         : catalog_file(builder->options.catalog, "/"));
    }
    if (thread->needs_step && thread->calls.count && vector_last(&thread->calls)->is_emitted) {
        const struct stored_call *call = vector_last(&thread->calls);
        threads_add_event(&builder->threads, EVENT_STEP)->step =
            (struct step_event){ .file = call->file, .line = call->line, .repeated = true };
    }
    thread->needs_step = false;
    return threads_add_event(&builder->threads, kind);
}

static void on_binding(struct event_builder *builder, const struct json_entry *entry)
{
    struct decoding *decoding = &builder->entries.decoding;
    const struct json_node *payload = entry->tree->first;
    if (entry->kind == ENTRY_BIND) {
        const struct name *name =
            defined_name(decoding, member_number(decoding, payload, "variable_id"));
        uint64_t place = member_number(decoding, payload, "place");
        if (name)
            stack_bind(builder->threads.current, name, place);
        return;
    }
    for (const struct json_node *id = payload->kind == NODE_ARRAY ? payload->first : payload; id;
         id = id->next)
        stack_unbind(builder->threads.current,
                     defined_name(decoding, decode_number(decoding, id, "DropVariable")));
}

static void warn(const struct event_builder *builder, struct error *warning)
{
    if (builder->options.warn)
        builder->options.warn(builder->options.warn_context, warning->message);
    error_free(warning);
}

static void on_end(struct event_builder *builder, const struct json_entry *entry)
{
    const struct splitter *splitter = &builder->entries.splitter;
    if (splitter->last_step_is_torn)
        drop_step(builder);
    finish_step(builder);
    threads_end_all(&builder->threads);
    builder->has_ended = true;
    if (splitter->state == ARRAY_CUT_OFF)
        warn(builder, input_error(&splitter->input, entry->offset,
                                  "the trace is cut off, and is read as far as it goes; "
                                  "`ctrace check --repair` closes it"));
}

// Returns false if the batch ends here.
static bool on_entry(struct event_builder *builder, const struct json_entry *entry)
{
    switch (entry->kind) {
    case ENTRY_END:
        on_end(builder, entry);
        return false;
    case ENTRY_VALUE:
        batch_add_variable(&builder->batch, &entry->variable, entry->has_cells);
        break;
    case ENTRY_STEP:
        return on_step(builder, &entry->step);
    case ENTRY_CALL:
        on_call(builder, entry);
        break;
    case ENTRY_RETURN:
        on_return(builder, entry);
        break;
    case ENTRY_IO:
        if (strcmp(entry->io.label, CUT_NOTE_LABEL) != 0)
            add_to_step(builder, EVENT_IO)->io = entry->io;
        break;
    case ENTRY_ASM:
        add_to_step(builder, EVENT_ASM)->assembly = entry->assembly;
        break;
    case ENTRY_BIND:
    case ENTRY_UNBIND:
        on_binding(builder, entry);
        break;
    case ENTRY_SET_PLACE:
        cells_set(&builder->cells, &builder->entries.decoding, entry->tree->first);
        break;
    case ENTRY_SET_ITEM:
        cells_set_item(&builder->cells, &builder->entries.decoding, entry->tree->first);
        break;
    case ENTRY_DROP_STEP:
        drop_step(builder);
        break;
    case ENTRY_THREAD_SWITCH:
        finish_step(builder);
        threads_switch(&builder->threads, entry->thread_id);
        break;
    case ENTRY_THREAD_EXIT:
        finish_step(builder);
        threads_exit(&builder->threads, entry->thread_id);
        break;
    default:
        break;
    }
    return true;
}

static bool is_batch_full(const struct event_builder *builder, uint64_t bytes)
{
    bool takes_values =
        builder->step_is_pending ||
        (builder->batch.open_event && builder->batch.open_event == builder->batch.events.count);
    return builder->batch.events.count >= MAX_BATCH_EVENTS ||
           bytes > (takes_values ? MAX_STEP_BYTES : MAX_IDLE_BYTES);
}

static struct error *fill_batch(struct event_builder *builder)
{
    struct decoding *decoding = &builder->entries.decoding;
    const struct input *input = &builder->entries.splitter.input;
    uint64_t start = input_offset(input);
    for (struct json_entry entry;;) {
        struct error *error = entries_next(&builder->entries, &entry);
        if (error)
            return error;
        bool goes_on = !decoding->fault && on_entry(builder, &entry);
        if (decoding->fault)
            return input_error(input, entry.offset, "%s", decoding->fault->message);
        if (decoding->first_skip.size) {
            warn(builder, input_error(input, entry.offset, "%s; all such are skipped",
                                      buffer_string(&decoding->first_skip)));
            decoding->first_skip.size = 0;
        }
        if (!goes_on)
            return NULL;
        if (is_batch_full(builder, entry.end - start)) {
            finish_step(builder);
            return NULL;
        }
    }
}

struct error *event_builder_open(struct event_builder *builder, const char *path,
                                 const struct event_builder_options *options)
{
    builder->options = *options;
    builder->batch = (struct batch){ .catalog = options->catalog,
                                     .arena = &builder->entries.arena,
                                     .cells = &builder->cells,
                                     .without_values = options->without_values };
    threads_init(&builder->threads, &builder->batch);
    builder->entries.without_values = options->without_values;
    return entries_open(&builder->entries, path, options->catalog, options->workdir);
}

struct error *event_builder_next(struct event_builder *builder, const struct event **event)
{
    while (!(*event = batch_next(&builder->batch))) {
        if (builder->has_ended) {
            struct error *error = builder->error;
            builder->error = NULL;
            return error;
        }
        batch_clear(&builder->batch);
        entries_release(&builder->entries);
        if ((builder->error = fill_batch(builder))) {
            batch_close_event(&builder->batch, builder->threads.current);
            builder->has_ended = true;
        }
    }
    return NULL;
}

void event_builder_free(struct event_builder *builder)
{
    entries_close(&builder->entries);
    cells_free(&builder->cells);
    threads_free(&builder->threads);
    batch_free(&builder->batch);
    error_free(builder->error);
}
