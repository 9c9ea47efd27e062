#include "base/alloc.h"
#include "base/vector.h"
#include "writer/text/page.h"
#include "writer/text/phrases.h"

enum { DEEPEST_INDENT = 30, ROOM_FOR_RESULT = 16 };

typedef VECTOR(struct tree_call {
    const struct function *function;
    bool is_late;
}) function_stack;

struct call_tree {
    struct sink sink;
    struct page page;
    VECTOR(function_stack) threads; // by number
    // The latest call waits in the page's content: if it makes none, its result joins its row.
    bool is_waiting;
    struct row waiting;
};

static void add_waiting(struct call_tree *tree)
{
    if (tree->is_waiting)
        page_add(&tree->page, &tree->waiting, false);
    tree->is_waiting = false;
}

static struct row begin_row(struct call_tree *tree, uint32_t thread, enum symbol symbol)
{
    size_t depth = tree->threads.items[thread].count;
    add_waiting(tree);
    phrase_spaces(&tree->page.content, 2 * MIN(depth, DEEPEST_INDENT));
    if (depth > DEEPEST_INDENT)
        buffer_format(&tree->page.content, "[%zu] ", depth + 1);
    return (struct row){ .place.thread = thread, .symbol = symbol };
}

static void tell_call(struct call_tree *tree, function_stack *stack, const struct event *event)
{
    struct row row = begin_row(tree, event->thread, SYMBOL_CALL);
    row.has_number = true;
    row.number = event->number;
    row.tally.calls = 1;
    if (!event->call.repeated)
        page_note_step(&tree->page, event->number);
    phrase_call(&tree->page.content, &tree->page.options, &event->call, ROOM_FOR_RESULT);
    vector_push(stack, (struct tree_call){ event->call.function, event->call.repeated });
    tree->waiting = row;
    tree->is_waiting = !event->call.repeated;
    if (event->call.repeated)
        page_add_late_call(&tree->page, &row);
}

static void tell_return(struct call_tree *tree, function_stack *stack, const struct event *event)
{
    struct page *page = &tree->page;
    struct tree_call call = stack->items[--stack->count];
    if (call.is_late && !page_wants_late_return(page))
        return;
    bool is_abandoned = event->result.abandoned;
    if (tree->is_waiting && tree->waiting.place.thread == event->thread && !is_abandoned) {
        phrase_result(&page->content, &page->options, event->result.value);
        add_waiting(tree);
        return;
    }
    struct row row = begin_row(tree, event->thread, is_abandoned ? SYMBOL_JUMP : SYMBOL_RETURN);
    buffer_add_string(&page->content, is_abandoned ? "jumped out of " : "");
    phrase_name(&page->content, call.function->name);
    phrase_result(&page->content, &page->options, event->result.value);
    page_add(page, &row, false);
}

static void tell_error(struct call_tree *tree, const struct event *event)
{
    struct row row = begin_row(tree, event->thread, SYMBOL_FAILURE);
    phrase_io(&tree->page.content, &tree->page.options, &event->io);
    page_add(&tree->page, &row, true);
    page_show_held(&tree->page);
}

static bool emit(struct sink *self, const struct event *event)
{
    struct call_tree *tree = (struct call_tree *)self;
    function_stack *stack = vector_at(&tree->threads, event->thread);
    if (event->kind == EVENT_CALL) {
        tell_call(tree, stack, event);
    } else if (event->kind == EVENT_STEP) {
        page_note_step(&tree->page, event->number);
    } else if (event->kind == EVENT_RETURN && stack->count) {
        tell_return(tree, stack, event);
    } else if (event->kind == EVENT_IO && event->io.kind == IO_ERROR) {
        tell_error(tree, event);
    } else if (event->kind == EVENT_GAP) {
        add_waiting(tree);
        page_add_gap(&tree->page, event->steps_left_out);
    } else if (event->kind == EVENT_THREAD_END) {
        add_waiting(tree);
        page_end_thread(&tree->page);
        vector_free(stack);
    }
    return !tree->page.output.errnum;
}

static bool needs_values(const struct sink *self, const struct event *event)
{
    (void)self;
    return event->kind != EVENT_STEP;
}

static bool wants_only_end(const struct sink *self)
{
    return page_is_full(&((const struct call_tree *)self)->page);
}

static struct error *finish(struct sink *self)
{
    struct call_tree *tree = (struct call_tree *)self;
    add_waiting(tree);
    return page_finish(&tree->page);
}

static void destroy(struct sink *self)
{
    struct call_tree *tree = (struct call_tree *)self;
    vector_each(stack, &tree->threads)
        vector_free(stack);
    vector_free(&tree->threads);
    page_free(&tree->page);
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
    page_init(&tree->page, options);
    return &tree->sink;
}
