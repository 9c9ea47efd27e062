#include "base/alloc.h"
#include "base/vector.h"
#include "writer/json_text.h"
#include "writer/text/output.h"
#include "writer/text/phrases.h"

#include <inttypes.h>

enum { LEAST_COUNT_WIDTH = 4, LINE_WIDTH = 5 };

struct counted_line {
    uint32_t line;
    uint64_t steps;
};

typedef VECTOR(struct counted_line) counted_lines;

struct counted_file {
    const struct source_file *file; // NULL if it has had no step
    struct map lines;               // to the count of steps
};

struct line_counts {
    struct sink sink;
    struct text_options options;
    bool as_json;
    struct text_output output;
    VECTOR(struct counted_file) files; // by index
    uint64_t most_steps, left_out;
};

static void count_step(struct line_counts *counts, const struct source_file *file, uint32_t line)
{
    struct counted_file *counted = vector_at(&counts->files, file->index);
    uintptr_t steps = (uintptr_t)map_get(&counted->lines, line) + 1;
    counted->file = file;
    map_put(&counted->lines, line, (void *)steps);
    counts->most_steps = MAX(counts->most_steps, steps);
}

static bool emit(struct sink *self, const struct event *event)
{
    struct line_counts *counts = (struct line_counts *)self;
    if (event->kind == EVENT_STEP && !event->step.repeated)
        count_step(counts, event->step.file, event->step.line);
    else if (event->kind == EVENT_CALL && !event->call.repeated)
        count_step(counts, event->call.function->file, event->call.function->line);
    else if (event->kind == EVENT_GAP)
        counts->left_out += event->steps_left_out;
    return true;
}

static size_t count_width(const struct line_counts *counts)
{
    char digits[NUMBER_TEXT_SIZE];
    size_t width = (size_t)(unsigned_text(digits, counts->most_steps) - digits);
    return 2 + MAX(width, LEAST_COUNT_WIDTH);
}

static void print_line(struct line_counts *counts, struct counted_line counted,
                       struct source_line source)
{
    struct buffer *out = &counts->output.text;
    const struct text_options *options = &counts->options;
    phrase_paint(out, options, PAINT_YELLOW);
    if (counted.steps)
        phrase_number(out, counted.steps, count_width(counts), ' ');
    else
        phrase_spaces(out, count_width(counts));
    phrase_paint(out, options, PAINT_PLAIN ";" PAINT_FAINT);
    buffer_add_byte(out, ' ');
    phrase_number(out, counted.line, LINE_WIDTH, ' ');
    buffer_add_byte(out, ':');
    if (counted.steps)
        phrase_paint(out, options, PAINT_PLAIN);
    if (source.text && source.size) {
        buffer_add_byte(out, ' ');
        phrase_source(out, source);
    }
    phrase_paint(out, options, PAINT_PLAIN);
    buffer_add_byte(out, '\n');
    text_output_write(&counts->output);
}

static void print_source(struct line_counts *counts, const struct source_file *file,
                         const counted_lines *lines)
{
    struct buffer *out = &counts->output.text;
    phrase_paint(out, &counts->options, PAINT_BOLD);
    phrase_name(out, file->path);
    buffer_add_byte(out, ':');
    phrase_paint(out, &counts->options, PAINT_PLAIN);
    buffer_add_byte(out, '\n');
    size_t next = 0;
    for (uint32_t line = 1; !counts->output.errnum; line++) {
        struct source_line source = source_line(&counts->options.sources, file, line);
        if (!source.text)
            break;
        struct counted_line counted = { line, 0 };
        while (next < lines->count && lines->items[next].line <= line)
            counted.steps += lines->items[next++].steps;
        print_line(counts, counted, source);
    }
    while (next < lines->count) // the trace has no copy of these
        print_line(counts, lines->items[next++], (struct source_line){ 0 });
}

static void print_objects(struct line_counts *counts, const struct source_file *file,
                          const counted_lines *lines)
{
    struct buffer *out = &counts->output.text;
    vector_each(counted, lines) {
        buffer_add_string(out, "{\"path\":");
        json_add_string(out, file->path);
        json_add_number(out, ",\"line\":", counted->line);
        json_add_number(out, ",\"steps\":", counted->steps);
        buffer_add_string(out, "}\n");
        phrase_escape_controls(out);
        text_output_write(&counts->output);
    }
}

static int compare_lines(const void *a, const void *b)
{
    return COMPARE(((const struct counted_line *)a)->line, ((const struct counted_line *)b)->line);
}

static void print_file(struct line_counts *counts, const struct counted_file *counted)
{
    counted_lines lines = { 0 };
    map_each(entry, &counted->lines)
        vector_push(&lines, (struct counted_line){ (uint32_t)entry->key, (uintptr_t)entry->value });
    vector_sort(&lines, compare_lines);
    if (counts->as_json)
        print_objects(counts, counted->file, &lines);
    else
        print_source(counts, counted->file, &lines);
    vector_free(&lines);
}

static struct error *finish(struct sink *self)
{
    struct line_counts *counts = (struct line_counts *)self;
    struct buffer *out = &counts->output.text;
    size_t printed = 0;
    vector_each(counted, &counts->files) {
        if (!counted->file)
            continue;
        buffer_add_string(out, printed++ && !counts->as_json ? "\n" : "");
        print_file(counts, counted);
    }
    if (counts->left_out && !counts->as_json)
        buffer_format(out, "\n       ⬦   %" PRIu64 " step%s left out\n", counts->left_out,
                      counts->left_out == 1 ? "" : "s");
    return text_output_finish(&counts->output);
}

static void destroy(struct sink *self)
{
    struct line_counts *counts = (struct line_counts *)self;
    vector_each(counted, &counts->files)
        map_free(&counted->lines);
    vector_free(&counts->files);
    buffer_free(&counts->output.text);
    free(counts);
}

struct sink *line_counts_create(const struct text_options *options, bool as_json)
{
    static const struct sink_ops ops = {
        .emit = emit, .finish = finish, .needs_values = sink_needs_no_values, .destroy = destroy
    };
    struct line_counts *counts = NEW(struct line_counts);
    *counts = (struct line_counts){
        .sink.ops = &ops, .options = *options, .as_json = as_json, .output.file = options->out
    };
    return &counts->sink;
}
