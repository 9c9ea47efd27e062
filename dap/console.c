#include "dap/console.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dap/hits.h"
#include "model/value_text.h"

// Of one move.
enum { MOST_BYTES = 1 << 20, MOST_LOG_LINES = 10000 };

struct passed_text {
    uint64_t step;
    size_t order, start, size;
    const char *category;
};

struct passing {
    VECTOR(struct passed_text) texts;
    struct buffer bytes;
    bool is_cut;
    const struct breakpoint *point;
    struct evaluator *evaluator;
    uint64_t log_lines;
};

static void end_text(struct passing *self, uint64_t step, size_t start, const char *category)
{
    vector_push(&self->texts, (struct passed_text){ step, self->texts.count, start,
                                                    self->bytes.size - start, category });
}

static bool take_output(void *context, const struct event *event)
{
    struct passing *self = context;
    size_t start = self->bytes.size;
    if (event->kind != EVENT_IO || event->io.kind != IO_WRITE || event->io.failed)
        return false;
    buffer_add(&self->bytes, event->io.content, event->io.size);
    end_text(self, event->number, start,
             strcmp(event->io.label, "stderr") == 0 ? "stderr" : "stdout");
    return self->is_cut = self->bytes.size > MOST_BYTES;
}

static void add_value(struct passing *self, const char *text, size_t size)
{
    AUTO_FREE char *own = alloc_format("%.*s", (int)size, text);
    struct arena arena = { 0 };
    struct expr *expression;
    struct operand operand;
    const struct value *value = NULL;
    struct error *error =
        expression_parse(own, evaluator_type_names(self->evaluator), &arena, &expression);
    if (!error) {
        evaluate(self->evaluator, expression, &operand);
        error = (value = operand_value(self->evaluator, &operand))
                    ? NULL
                    : operand_error(self->evaluator, &operand);
    }
    if (error)
        buffer_format(&self->bytes, "<%s>", error->message);
    else
        value_text(&self->bytes, value, 0);
    error_free(error);
    arena_free(&arena);
}

static bool take_log_line(void *context, uint64_t step)
{
    struct passing *self = context;
    size_t start = self->bytes.size;
    for (const char *at = self->point->log, *end; *at; at++) {
        if (*at == '{' && (end = strchr(at, '}'))) {
            add_value(self, at + 1, (size_t)(end - at - 1));
            at = end;
        } else {
            buffer_add_byte(&self->bytes, *at);
        }
    }
    buffer_add_byte(&self->bytes, '\n');
    end_text(self, step, start, "console");
    self->is_cut |= ++self->log_lines == MOST_LOG_LINES;
    return self->log_lines < MOST_LOG_LINES;
}

static int compare_texts(const void *a, const void *b)
{
    const struct passed_text *x = a, *y = b;
    return x->step != y->step ? COMPARE(x->step, y->step) : COMPARE(x->order, y->order);
}

static void print_texts(struct passing *self, struct client *client, bool is_backward)
{
    AUTO_BUFFER struct buffer joined = { 0 };
    vector_sort(&self->texts, compare_texts);
    for (size_t i = 0; i < self->texts.count; i++) {
        const struct passed_text *text =
            &self->texts.items[is_backward ? self->texts.count - 1 - i : i];
        buffer_add(&joined, self->bytes.bytes + text->start, text->size);
        if (*text->category != 'c' && i + 1 < self->texts.count &&
            text[1].category == text->category)
            continue;
        client_print(client, text->category, joined.bytes, joined.size);
        joined.size = 0;
    }
    if (self->is_cut)
        client_say(
            client,
            "ctrace: the rest of what this move has passed is left out; `ctrace show` prints it");
}

struct error *console_pass(struct console *console, struct client *client,
                           struct breakpoints *breakpoints, uint64_t step, bool is_at_end,
                           struct search_progress progress)
{
    struct editor_position *position = breakpoints->position;
    struct passing self = { .evaluator = &position->evaluator };
    bool is_backward = step < position->step;
    struct error *error = NULL;
    vector_each(point, &breakpoints->list)
        if (!error && step != position->step && (*point)->is_verified &&
            (self.point = *point)->log && self.point->kind != BREAK_ON_WRITE)
            error =
                hits_each(*point, self.evaluator, is_backward ? step : position->step + 1,
                          is_backward ? position->step - 1 : step, progress, take_log_line, &self);
    struct search search = {
        position->plain, console->shown_steps,    step + is_at_end - 1, take_output, &self,
        progress,        .contents = CHUNK_HAS_IO
    };
    if (!error && step + is_at_end > console->shown_steps &&
        !(error = run_seek(search.run, search.first)))
        error = search_next(&search, &(bool){ false });
    console->shown_steps = MAX(console->shown_steps, step + is_at_end);
    print_texts(&self, client, is_backward);
    vector_free(&self.texts);
    buffer_free(&self.bytes);
    return error;
}
