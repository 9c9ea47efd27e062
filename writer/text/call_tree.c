#include "base/alloc.h"
#include "base/vector.h"
#include "writer/text/phrases.h"
#include "writer/text/text_table.h"

enum { DEEPEST_INDENT = 30, ROOM_FOR_RESULT = 16 };

typedef VECTOR(struct tree_call {
    const struct function *function;
    bool is_late;
}) function_stack;

struct call_tree {
    struct sink sink;
    struct text_table table;
    VECTOR(function_stack) threads; // by number
    // The latest call waits in the table's content: if it makes none, its result joins its row.
    bool is_waiting;
    struct text_row waiting;
};

static void add_waiting(struct call_tree *tree)
{
    if (tree->is_waiting)
        text_table_add(&tree->table, &tree->waiting, false);
    tree->is_waiting = false;
}

static struct text_row begin_row(struct call_tree *tree, uint32_t thread, enum symbol symbol)
{
    size_t depth = tree->threads.items[thread].count;
    add_waiting(tree);
    phrase_spaces(&tree->table.content, 2 * MIN(depth, DEEPEST_INDENT));
    if (depth > DEEPEST_INDENT)
        buffer_format(&tree->table.content, "[%zu] ", depth + 1);
    return (struct text_row){ .place.thread = thread, .symbol = symbol };
}

static void show_call(struct call_tree *tree, function_stack *stack, const struct event *event)
{
    struct text_row row = begin_row(tree, event->thread, SYMBOL_CALL);
    row.has_number = true;
    row.number = event->number;
    row.tally.calls = 1;
    if (!event->call.repeated)
        text_table_note_step(&tree->table, event->number);
    phrase_call(&tree->table.content, &tree->table.options, &event->call, ROOM_FOR_RESULT);
    vector_push(stack, (struct tree_call){ event->call.function, event->call.repeated });
    tree->waiting = row;
    tree->is_waiting = !event->call.repeated;
    if (event->call.repeated)
        text_table_add_late_call(&tree->table, &row);
}

static void show_return(struct call_tree *tree, function_stack *stack, const struct event *event)
{
    struct text_table *table = &tree->table;
    struct tree_call call = stack->items[--stack->count];
    if (call.is_late && !text_table_wants_late_return(table))
        return;
    bool is_abandoned = event->result.abandoned;
    if (tree->is_waiting && tree->waiting.place.thread == event->thread && !is_abandoned) {
        phrase_result(&table->content, &table->options, event->result.value);
        add_waiting(tree);
        return;
    }
    struct text_row row =
        begin_row(tree, event->thread, is_abandoned ? SYMBOL_JUMP : SYMBOL_RETURN);
    buffer_add_string(&table->content, is_abandoned ? "jumped out of " : "");
    phrase_name(&table->content, call.function->name);
    phrase_result(&table->content, &table->options, event->result.value);
    text_table_add(table, &row, false);
}

static void show_error(struct call_tree *tree, const struct event *event)
{
    struct text_row row = begin_row(tree, event->thread, SYMBOL_FAILURE);
    phrase_io(&tree->table.content, &tree->table.options, &event->io);
    text_table_add(&tree->table, &row, true);
    text_table_show_held(&tree->table);
}

static bool emit(struct sink *self, const struct event *event)
{
    struct call_tree *tree = (struct call_tree *)self;
    function_stack *stack = vector_at(&tree->threads, event->thread);
    if (event->kind == EVENT_CALL) {
        show_call(tree, stack, event);
    } else if (event->kind == EVENT_STEP) {
        text_table_note_step(&tree->table, event->number);
    } else if (event->kind == EVENT_RETURN && stack->count) {
        show_return(tree, stack, event);
    } else if (event->kind == EVENT_IO && event->io.kind == IO_ERROR) {
        show_error(tree, event);
    } else if (event->kind == EVENT_GAP) {
        add_waiting(tree);
        text_table_add_gap(&tree->table, event->steps_left_out);
    } else if (event->kind == EVENT_THREAD_END) {
        add_waiting(tree);
        text_table_end_thread(&tree->table);
        vector_free(stack);
    }
    return !tree->table.output.errnum;
}

static bool needs_values(const struct sink *self, const struct event *event)
{
    (void)self;
    return event->kind != EVENT_STEP;
}

static bool wants_only_end(const struct sink *self)
{
    return text_table_is_full(&((const struct call_tree *)self)->table);
}

static struct error *finish(struct sink *self)
{
    struct call_tree *tree = (struct call_tree *)self;
    add_waiting(tree);
    return text_table_finish(&tree->table);
}

static void destroy(struct sink *self)
{
    struct call_tree *tree = (struct call_tree *)self;
    vector_each(stack, &tree->threads)
        vector_free(stack);
    vector_free(&tree->threads);
    text_table_free(&tree->table);
    free(tree);
}

struct sink *call_tree_create(const struct text_options *options)
{
    static const struct sink_ops ops = { .emit = emit,
                                         .finish = finish,
                                         .needs_values = needs_values,
                                         .wants_only_end = wants_only_end,
                                         .destroy = destroy };
    struct call_tree *tree = NEW(struct call_tree);
    tree->sink.ops = &ops;
    text_table_init(&tree->table, options);
    return &tree->sink;
}
