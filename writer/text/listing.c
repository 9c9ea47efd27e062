#include "base/alloc.h"
#include "base/place.h"
#include "writer/text/frame_values.h"
#include "writer/text/joined_output.h"
#include "writer/text/phrases.h"
#include "writer/text/text_table.h"
#include <inttypes.h>

enum {
    UNFOLDED_ROWS = 200, // a run of at most this many rows is shown whole
    SHOWN_TURNS = 5,     // of one line in one call
    LISTED_ELEMENTS = 8, // an array with more changes is shown whole
    LONGEST_PAUSE = 100, // in steps, between two characters of output that are joined
};

struct listed_call {
    const struct function *function;
    uint32_t serial;
    bool is_held;      // all its rows are held back, as the calling line was
    bool line_is_held; // its latest step
    bool is_late;
};

struct listed_thread {
    VECTOR(struct listed_call) calls;
    struct value_stack values;
    const struct function *outermost;
    struct step_event latest;           // only its place
    const struct function *jumped_from; // the innermost of the abandoned calls
    size_t abandoned;                   // calls whose row is still to come
};

struct listing {
    struct sink sink, watcher;
    bool is_watched;
    struct text_table table;
    VECTOR(struct listed_thread) threads; // by number
    uint32_t thread;                      // of the event at hand
    const struct write_finder *writes;    // likewise
    uint32_t stepping_thread;
    bool has_switched;
    uint32_t call_count;
    struct joined_output joined;
    bool joined_is_held;
    struct map turns; // how often each line of each call has been shown
};

static struct listed_thread *current_thread(struct listing *listing)
{
    return vector_at(&listing->threads, listing->thread);
}

// Output may follow the return of main, and stays under its label.
static struct row_place current_place(struct listing *listing)
{
    const struct listed_thread *thread = current_thread(listing);
    size_t depth = thread->calls.count;
    return (struct row_place){ listing->thread, MAX(depth, 1),
                               depth ? vector_last(&thread->calls)->function : thread->outermost };
}

static bool line_is_held(const struct listed_thread *thread)
{
    return thread->calls.count && vector_last(&thread->calls)->line_is_held;
}

static void add_row(struct listing *listing, enum symbol symbol, bool is_held)
{
    struct text_row row = { current_place(listing), symbol,
                            .tally.transfers = symbol == SYMBOL_IO || symbol == SYMBOL_FAILURE };
    text_table_add(&listing->table, &row, is_held);
}

static void show_jump(struct listing *listing, bool is_held)
{
    struct listed_thread *thread = current_thread(listing);
    struct buffer *out = &listing->table.content;
    if (!thread->abandoned)
        return;
    buffer_add_string(out, "jumped out of ");
    phrase_name(out, thread->jumped_from->name);
    if (thread->abandoned > 1)
        buffer_format(out, " and %zu more call%s", thread->abandoned - 1,
                      thread->abandoned == 2 ? "" : "s");
    thread->abandoned = 0;
    add_row(listing, SYMBOL_JUMP, is_held);
}

static void show_value(struct listing *listing, const char *path, const struct value *value)
{
    show_jump(listing, false);
    phrase_name(&listing->table.content, path);
    phrase_equals(&listing->table.content, &listing->table.options, value);
    add_row(listing, SYMBOL_VALUE, false);
}

// A change is shown under the frame's latest line, so the writer is named only if it is another.
static void add_writer(struct listing *listing, const struct value_change *change)
{
    const struct frame_values *frame = vector_last(&current_thread(listing)->values.frames);
    struct text_table *table = &listing->table;
    struct written_at writer;
    if (!listing->writes || !change->address || !change->size ||
        !listing->writes->find(listing->writes->context, change->address, change->size, &writer) ||
        (writer.file == frame->file && writer.line == frame->line))
        return;
    phrase_paint(&table->content, &table->options, PAINT_FAINT);
    buffer_add_string(&table->content, "  (written at ");
    phrase_name(&table->content, place_path(writer.file->path));
    buffer_format(&table->content, ":%" PRIu32 ")", writer.line);
    phrase_paint(&table->content, &table->options, PAINT_PLAIN);
}

static void show_change(void *context, const struct value_change *change)
{
    struct listing *listing = context;
    // Behind a filter, the frame may be one that has not been shown.
    struct listed_thread *thread = current_thread(listing);
    if (thread->calls.count != thread->values.frames.count)
        return;
    show_jump(listing, false);
    phrase_change(&listing->table.content, &listing->table.options, change);
    add_writer(listing, change);
    add_row(listing, SYMBOL_VALUE, false);
}

static void watch(struct listing *listing, const struct event *event)
{
    if (listing->table.options.detail != DETAIL_CHANGES)
        return;
    listing->thread = event->thread;
    listing->writes = event->kind == EVENT_STEP ? event->step.writes : NULL;
    struct value_stack *values = &current_thread(listing)->values;
    if (event->kind == EVENT_CALL)
        value_stack_call(values, event->call.function);
    else if (event->kind == EVENT_RETURN)
        value_stack_return(values);
    else if (event->kind == EVENT_THREAD_END)
        value_stack_free(values);
    else if (event->kind == EVENT_STEP)
        value_stack_step(values, &event->step,
                         &(struct change_visitor){ show_change, listing, LISTED_ELEMENTS });
}

static void note_shown(struct listed_thread *thread)
{
    if (thread->values.frames.count)
        vector_last(&thread->values.frames)->is_shown = true;
}

// Counting by line, not by loop, keeps a branch that is seldom taken in sight.
static bool is_shown_enough(struct listing *listing, const struct listed_call *call,
                            const struct step_event *step)
{
    if (!listing->table.options.folds || text_table_is_full(&listing->table))
        return false;
    uint64_t key = (uint64_t)call->serial << 32 | step->line;
    uintptr_t turns = (uintptr_t)map_get(&listing->turns, key);
    if (turns < SHOWN_TURNS)
        map_put(&listing->turns, key, (void *)(turns + 1));
    return turns == SHOWN_TURNS && listing->table.printed_rows >= UNFOLDED_ROWS;
}

// The first thread may be stored without an end, if it crashed; its last rows matter most then.
static void note_stepping(struct listing *listing)
{
    if (listing->stepping_thread && listing->stepping_thread != listing->thread &&
        !listing->has_switched) {
        listing->has_switched = true;
        text_table_show_held(&listing->table);
    }
    listing->stepping_thread = listing->thread;
}

static void show_step(struct listing *listing, const struct event *event)
{
    struct listed_thread *thread = current_thread(listing);
    struct text_table *table = &listing->table;
    const struct step_event *step = &event->step;
    thread->latest = (struct step_event){ step->file, .line = step->line };
    if (thread->calls.count && !step->repeated) {
        struct listed_call *call = vector_last(&thread->calls);
        call->line_is_held = call->is_held || is_shown_enough(listing, call, step);
    }
    show_jump(listing, line_is_held(thread));
    for (size_t i = 0; table->options.detail == DETAIL_ALL_VALUES && i < step->variable_count; i++)
        show_value(listing, step->variables[i].name->text, step->variables[i].value);
    phrase_step(&table->content, &table->options, step);
    struct text_row row = { current_place(listing), SYMBOL_NONE, true, event->number,
                            .tally.steps = 1 };
    text_table_add(table, &row, line_is_held(thread));
    note_shown(thread);
}

static void show_call(struct listing *listing, const struct event *event)
{
    struct listed_thread *thread = current_thread(listing);
    struct text_table *table = &listing->table;
    bool is_held = line_is_held(thread);
    show_jump(listing, is_held);
    if (!thread->calls.count)
        thread->outermost = event->call.function;
    phrase_call(&table->content, &table->options, &event->call, 0);
    struct text_row row = { current_place(listing), .symbol = SYMBOL_CALL };
    if (event->call.repeated) { // a stack of these reads best under one label
        row.place.thread = table->late_calls ? 0 : row.place.thread;
        row.tally.calls = 1;
        text_table_add_late_call(table, &row);
    } else {
        row.tally.steps = 1;
        text_table_add(table, &row, is_held);
        note_shown(thread);
    }
    vector_push(&thread->calls, (struct listed_call){ event->call.function, ++listing->call_count,
                                                      is_held, is_held, event->call.repeated });
}

static void show_return(struct listing *listing, const struct return_event *result)
{
    struct listed_thread *thread = current_thread(listing);
    if (!thread->calls.count)
        return;
    const struct listed_call *call = vector_last(&thread->calls);
    if (call->is_late && !text_table_wants_late_return(&listing->table)) {
        show_jump(listing, call->is_held);
    } else if (result->abandoned) {
        if (!thread->abandoned++)
            thread->jumped_from = call->function;
    } else {
        show_jump(listing, call->is_held);
        phrase_name(&listing->table.content, call->function->name);
        phrase_result(&listing->table.content, &listing->table.options, result->value);
        add_row(listing, SYMBOL_RETURN, call->is_held);
    }
    thread->calls.count--;
}

// Repeats the step of a crash if rows of other threads have come in between.
static void recall_step(struct listing *listing)
{
    const struct step_event *latest = &current_thread(listing)->latest;
    if (listing->stepping_thread == listing->thread || !latest->file)
        return;
    phrase_step(&listing->table.content, &listing->table.options, latest);
    add_row(listing, SYMBOL_NONE, true);
}

static void show_io(struct listing *listing, const struct io_event *io)
{
    bool is_failure = io->failed || io->kind == IO_ERROR;
    bool is_held = io->kind == IO_ERROR || (!io->failed && line_is_held(current_thread(listing)));
    show_jump(listing, is_held);
    if (io->kind == IO_ERROR)
        recall_step(listing);
    phrase_io(&listing->table.content, &listing->table.options, io);
    add_row(listing, is_failure ? SYMBOL_FAILURE : SYMBOL_IO, is_held);
    if (io->kind == IO_ERROR)
        text_table_show_held(&listing->table);
}

static void show_joined(struct listing *listing)
{
    struct text_table *table = &listing->table;
    struct text_row row = { .symbol = SYMBOL_IO, .tally.transfers = listing->joined.text.size };
    uint32_t thread = listing->thread;
    listing->thread = listing->joined.thread;
    row.place = current_place(listing);
    listing->thread = thread;
    joined_output_phrase(&listing->joined, &table->content, &table->options, table->step);
    text_table_add(table, &row, listing->joined_is_held);
}

// Characters are joined only if no other input or output can lie between them.
static bool ends_joined(struct listing *listing, const struct event *event)
{
    switch (event->kind) {
    case EVENT_STEP:
        return event->number > listing->joined.last_step + LONGEST_PAUSE;
    case EVENT_RETURN:
        return current_thread(listing)->calls.count == 1;
    case EVENT_CALL:
    case EVENT_ASM:
        return false;
    default:
        return !joined_output_takes(&listing->joined, event);
    }
}

static void join_character(struct listing *listing, const struct event *event)
{
    // A line of output stays in sight if any part of it would.
    listing->joined_is_held = line_is_held(current_thread(listing)) &&
                              (listing->joined_is_held || !listing->joined.text.size);
    if (joined_output_add(&listing->joined, event))
        show_joined(listing);
}

static void show_instructions(struct listing *listing, const struct asm_event *assembly)
{
    struct text_table *table = &listing->table;
    for (size_t i = 0; table->options.detail != DETAIL_FLOW && i < assembly->count; i++) {
        phrase_paint(&table->content, &table->options, PAINT_FAINT);
        phrase_spaces(&table->content, 4);
        phrase_name(&table->content, assembly->instructions[i]);
        phrase_paint(&table->content, &table->options, PAINT_PLAIN);
        add_row(listing, SYMBOL_NONE, false);
    }
}

static bool emit(struct sink *self, const struct event *event)
{
    struct listing *listing = (struct listing *)self;
    if (!listing->is_watched)
        watch(listing, event);
    listing->thread = event->thread;
    if (event->kind == EVENT_STEP || event->kind == EVENT_CALL)
        note_stepping(listing);
    if (listing->joined.text.size && ends_joined(listing, event))
        show_joined(listing);
    if (event->kind == EVENT_STEP || (event->kind == EVENT_CALL && !event->call.repeated))
        text_table_note_step(&listing->table, event->number);
    switch (event->kind) {
    case EVENT_STEP:
        show_step(listing, event);
        break;
    case EVENT_CALL:
        show_call(listing, event);
        break;
    case EVENT_RETURN:
        show_return(listing, &event->result);
        break;
    case EVENT_IO:
        if (listing->table.options.joins_output && io_is_one_character(&event->io))
            join_character(listing, event);
        else
            show_io(listing, &event->io);
        break;
    case EVENT_ASM:
        show_instructions(listing, &event->assembly);
        break;
    case EVENT_THREAD_END:
        show_jump(listing, true);
        text_table_end_thread(&listing->table);
        vector_free(&current_thread(listing)->calls);
        break;
    case EVENT_GAP:
        show_jump(listing, line_is_held(current_thread(listing)));
        text_table_add_gap(&listing->table, event->steps_left_out);
        break;
    }
    return !listing->table.output.errnum;
}

static bool needs_values(const struct sink *self, const struct event *event)
{
    return event->kind != EVENT_STEP ||
           ((const struct listing *)self)->table.options.detail != DETAIL_FLOW;
}

static bool wants_only_end(const struct sink *self)
{
    return text_table_is_full(&((const struct listing *)self)->table);
}

static struct error *finish(struct sink *self)
{
    struct listing *listing = (struct listing *)self;
    if (listing->joined.text.size)
        show_joined(listing);
    for (listing->thread = 0; listing->thread < listing->threads.count; listing->thread++)
        show_jump(listing, true);
    return text_table_finish(&listing->table);
}

static void destroy(struct sink *self)
{
    struct listing *listing = (struct listing *)self;
    vector_each(thread, &listing->threads) {
        vector_free(&thread->calls);
        value_stack_free(&thread->values);
    }
    vector_free(&listing->threads);
    map_free(&listing->turns);
    joined_output_free(&listing->joined);
    text_table_free(&listing->table);
    free(listing);
}

struct sink *listing_create(const struct text_options *options)
{
    static const struct sink_ops ops = { .emit = emit,
                                         .finish = finish,
                                         .needs_values = needs_values,
                                         .wants_only_end = wants_only_end,
                                         .destroy = destroy };
    struct listing *listing = NEW(struct listing);
    listing->sink.ops = &ops;
    text_table_init(&listing->table, options);
    return &listing->sink;
}

static bool emit_to_watcher(struct sink *self, const struct event *event)
{
    watch((struct listing *)((char *)self - offsetof(struct listing, watcher)), event);
    return true;
}

struct sink *listing_watcher(struct sink *self)
{
    static const struct sink_ops ops = { .emit = emit_to_watcher };
    struct listing *listing = (struct listing *)self;
    listing->is_watched = true;
    listing->watcher.ops = &ops;
    return &listing->watcher;
}
