#include "writer/text/text_table.h"

#include "base/alloc.h"
#include "writer/text/phrases.h"

#include <inttypes.h>

enum {
    LEAST_NUMBER_WIDTH = 2,
    THREADS_WITH_ENDS = 16,
    THREAD_END_ROWS = 20,
    OUTER_LATE_CALLS = 1,
    INNER_LATE_CALLS = 3,
    MOST_LATE_RETURNS = 2,
};

static const struct {
    const char *cells, *paint;
} symbols[] = {
    [SYMBOL_NONE] = { "     ", NULL },          [SYMBOL_CALL] = { "  ▶  ", PAINT_BLUE },
    [SYMBOL_RETURN] = { "  ◀  ", PAINT_BLUE },  [SYMBOL_IO] = { "  ●  ", PAINT_GREEN },
    [SYMBOL_FAILURE] = { "  ○  ", PAINT_RED },  [SYMBOL_JUMP] = { " ❮❮❮ ", PAINT_MAGENTA },
    [SYMBOL_VALUE] = { "  ⬥  ", PAINT_YELLOW }, [SYMBOL_GAP] = { "  ⬦  ", PAINT_FAINT },
};

void text_table_init(struct text_table *table, const struct text_options *options)
{
    *table = (struct text_table){ .options = *options,
                                  .output.file = options->out,
                                  .number_width = LEAST_NUMBER_WIDTH };
}

void text_table_free(struct text_table *table)
{
    for (size_t i = 0; i < TABLE_HELD_ROWS; i++)
        buffer_free(&table->held[i].content);
    buffer_free(&table->content);
    buffer_free(&table->output.text);
}

static void add_label(struct text_table *table, struct row_place place)
{
    struct buffer *out = &table->output.text;
    if (!place.thread ||
        (place.thread == table->place.thread && place.depth == table->place.depth &&
         place.function == table->place.function))
        return;
    table->place = place;
    table->has_threads |= place.thread != 1;
    if (!place.function && !table->has_threads)
        return;
    buffer_add_string(out, table->printed_rows ? "\n" : "");
    phrase_paint(out, &table->options, PAINT_BOLD);
    if (place.function)
        phrase_name(out, place.function->name);
    if (table->has_threads)
        buffer_format(out, place.function ? " (thread %u)" : "thread %u", place.thread);
    buffer_add_byte(out, ':');
    phrase_paint(out, &table->options, PAINT_PLAIN);
    buffer_add_byte(out, '\n');
}

// The column of numbers widens as they grow, since the last one is not known.
static void add_number(struct text_table *table, const struct text_row *row)
{
    struct buffer *out = &table->output.text;
    if (!row->has_number) {
        phrase_spaces(out, table->number_width);
        return;
    }
    phrase_paint(out, &table->options, PAINT_FAINT);
    table->number_width = phrase_number(out, row->number, table->number_width, '0');
    phrase_paint(out, &table->options, PAINT_PLAIN);
}

static bool row_has_cut(const struct text_row *row, const struct buffer *content)
{
    static const char *const marks[] = { "…", " more]", "...\"" };
    // Source lines and output have dots of their own.
    size_t count =
        row->symbol == SYMBOL_CALL || row->symbol == SYMBOL_RETURN || row->symbol == SYMBOL_VALUE
            ? COUNT_OF(marks)
            : 1;
    for (size_t i = 0; content->size && i < count; i++)
        if (memmem(content->bytes, content->size, marks[i], strlen(marks[i])))
            return true;
    return false;
}

static void print_columns(struct text_table *table, const struct text_row *row,
                          const struct buffer *content)
{
    struct buffer *out = &table->output.text;
    const char *paint = symbols[row->symbol].paint;
    table->has_cut = table->has_cut || row_has_cut(row, content);
    add_label(table, row->place);
    phrase_spaces(out, 2);
    add_number(table, row);
    buffer_add_byte(out, ' ');
    if (paint)
        phrase_paint(out, &table->options, paint);
    buffer_add_string(out, symbols[row->symbol].cells);
    if (paint)
        phrase_paint(out, &table->options, PAINT_PLAIN);
    buffer_add_byte(out, ' ');
    buffer_add(out, content->bytes, content->size);
    buffer_add_byte(out, '\n');
    text_output_write(&table->output);
    table->printed_rows++;
}

static void add_count(struct buffer *out, uint64_t count, const char *noun)
{
    if (count)
        buffer_format(out, "%s%" PRIu64 " %s%s", out->size ? " and " : "", count, noun,
                      count == 1 ? "" : "s");
}

static void print_gap(struct text_table *table)
{
    AUTO_BUFFER struct buffer counts = { 0 }, content = { 0 };
    bool is_counted = !table->gap.is_unread || !text_table_is_full(table);
    add_count(&counts, table->gap.steps, "step");
    add_count(&counts, is_counted ? table->gap.calls : 0, "call");
    add_count(&counts, is_counted ? table->gap.transfers : 0, "I/O event");
    if (!counts.size)
        return;
    bool gives_advice = table->gap_is_fold && !table->gap_has_callers && table->options.folds &&
                        !table->has_given_advice;
    phrase_paint(&content, &table->options, PAINT_FAINT);
    buffer_format(&content, "%s left out%s", buffer_string(&counts),
                  gives_advice ? "; -v shows all" : "");
    if (table->gap_has_callers)
        buffer_format(&content, "; `ctrace stack --step %" PRIu64 "` has all", table->step);
    phrase_paint(&content, &table->options, PAINT_PLAIN);
    print_columns(table, &(struct text_row){ .symbol = SYMBOL_GAP }, &content);
    table->has_given_advice |= gives_advice;
    table->gap = (struct tally){ 0 };
    table->gap_is_fold = table->gap_has_callers = false;
}

static void widen_gap(struct text_table *table, const struct tally *tally)
{
    table->gap.steps += tally->steps;
    table->gap.calls += tally->calls;
    table->gap.transfers += tally->transfers;
    table->gap.is_unread |= tally->is_unread;
}

static void print_row(struct text_table *table, const struct text_row *row,
                      const struct buffer *content)
{
    if (row->symbol == SYMBOL_GAP) {
        widen_gap(table, &row->tally);
        return;
    }
    print_gap(table);
    print_columns(table, row, content);
}

static struct held_row *held_at(struct text_table *table, size_t index)
{
    return &table->held[(table->first_held + index) % TABLE_HELD_ROWS];
}

static const struct held_row *take_oldest(struct text_table *table)
{
    const struct held_row *oldest = held_at(table, 0);
    table->first_held = (table->first_held + 1) % TABLE_HELD_ROWS;
    table->held_count--;
    return oldest;
}

static void drop_oldest(struct text_table *table)
{
    widen_gap(table, &take_oldest(table)->row.tally);
    table->gap_is_fold = true;
    table->gap_has_callers = table->late_calls > OUTER_LATE_CALLS && !text_table_is_full(table);
}

// How many of the held rows to drop so that about `wanted` remain, starting with a step.
static size_t rows_to_drop(struct text_table *table, size_t wanted)
{
    if (!table->gap_is_fold && table->held_count <= 2 * wanted) // not worth a fold
        return 0;
    size_t least = table->held_count - MIN(wanted, table->held_count);
    for (size_t i = least; i < table->held_count; i++)
        if (held_at(table, i)->row.has_number)
            return i;
    return least;
}

static void release(struct text_table *table, size_t wanted)
{
    for (size_t count = rows_to_drop(table, wanted); count; count--)
        drop_oldest(table);
    while (table->held_count) {
        const struct held_row *held = take_oldest(table);
        print_row(table, &held->row, &held->content);
    }
}

static void hold(struct text_table *table, const struct text_row *row)
{
    if (table->held_count == TABLE_HELD_ROWS)
        drop_oldest(table);
    struct held_row *held = held_at(table, table->held_count++);
    struct buffer spare = held->content;
    *held = (struct held_row){ *row, table->content };
    table->content = spare;
}

void text_table_add(struct text_table *table, const struct text_row *row, bool is_held)
{
    if (is_held || text_table_is_full(table)) {
        hold(table, row);
    } else {
        release(table, table->late_calls ? INNER_LATE_CALLS : TABLE_CONTEXT_ROWS);
        print_row(table, row, &table->content);
    }
    table->content.size = 0;
    table->late_calls = 0;
}

void text_table_add_late_call(struct text_table *table, const struct text_row *row)
{
    size_t earlier = table->late_calls;
    text_table_add(table, row, earlier >= OUTER_LATE_CALLS);
    table->late_calls = earlier + 1;
}

void text_table_note_step(struct text_table *table, uint64_t number)
{
    table->step = number;
    table->is_behind_gap = false;
    table->late_returns = 0;
}

bool text_table_wants_late_return(struct text_table *table)
{
    return !table->is_behind_gap ||
           (!table->options.ends_at_last_step && table->late_returns++ < MOST_LATE_RETURNS);
}

void text_table_add_gap(struct text_table *table, uint64_t steps)
{
    table->is_behind_gap = true;
    text_table_add(
        table, &(struct text_row){ .symbol = SYMBOL_GAP, .tally = { steps, .is_unread = true } },
        table->held_count);
}

void text_table_show_held(struct text_table *table)
{
    release(table, TABLE_HELD_ROWS);
}

void text_table_end_thread(struct text_table *table)
{
    if (table->ended_threads++ < THREADS_WITH_ENDS)
        release(table, table->ended_threads == 1 ? TABLE_HELD_ROWS : THREAD_END_ROWS);
}

struct error *text_table_finish(struct text_table *table)
{
    release(table, TABLE_HELD_ROWS);
    print_gap(table);
    if (table->has_cut)
        buffer_add_string(&table->output.text,
                          table->options.detail == DETAIL_ALL_VALUES
                              ? "\nSome values are cut; --elements and --text show more.\n"
                              : "\nSome text is cut; -vv shows more.\n");
    return text_output_finish(&table->output);
}
