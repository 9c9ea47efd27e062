#include "writer/text/page.h"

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

void page_init(struct page *page, const struct text_options *options)
{
    *page = (struct page){ .options = *options,
                           .output.file = options->out,
                           .number_width = LEAST_NUMBER_WIDTH };
}

void page_free(struct page *page)
{
    for (size_t i = 0; i < PAGE_HELD_ROWS; i++)
        buffer_free(&page->held[i].content);
    buffer_free(&page->content);
    buffer_free(&page->output.text);
}

static void add_label(struct page *page, struct row_place place)
{
    struct buffer *out = &page->output.text;
    if (!place.thread || (place.thread == page->place.thread && place.depth == page->place.depth &&
                          place.function == page->place.function))
        return;
    page->place = place;
    page->has_threads |= place.thread != 1;
    if (!place.function && !page->has_threads)
        return;
    buffer_add_string(out, page->printed_rows ? "\n" : "");
    phrase_paint(out, &page->options, PAINT_BOLD);
    if (place.function)
        phrase_name(out, place.function->name);
    if (page->has_threads)
        buffer_format(out, place.function ? " (thread %u)" : "thread %u", place.thread);
    buffer_add_byte(out, ':');
    phrase_paint(out, &page->options, PAINT_PLAIN);
    buffer_add_byte(out, '\n');
}

// The column of numbers widens as they grow, since the last one is not known.
static void add_number(struct page *page, const struct row *row)
{
    struct buffer *out = &page->output.text;
    if (!row->has_number) {
        phrase_spaces(out, page->number_width);
        return;
    }
    phrase_paint(out, &page->options, PAINT_FAINT);
    page->number_width = phrase_number(out, row->number, page->number_width, '0');
    phrase_paint(out, &page->options, PAINT_PLAIN);
}

static bool row_has_cut(const struct row *row, const struct buffer *content)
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

static void print_columns(struct page *page, const struct row *row, const struct buffer *content)
{
    struct buffer *out = &page->output.text;
    const char *paint = symbols[row->symbol].paint;
    page->has_cut = page->has_cut || row_has_cut(row, content);
    add_label(page, row->place);
    phrase_spaces(out, 2);
    add_number(page, row);
    buffer_add_byte(out, ' ');
    if (paint)
        phrase_paint(out, &page->options, paint);
    buffer_add_string(out, symbols[row->symbol].cells);
    if (paint)
        phrase_paint(out, &page->options, PAINT_PLAIN);
    buffer_add_byte(out, ' ');
    buffer_add(out, content->bytes, content->size);
    buffer_add_byte(out, '\n');
    text_output_write(&page->output);
    page->printed_rows++;
}

static void add_count(struct buffer *out, uint64_t count, const char *noun)
{
    if (count)
        buffer_format(out, "%s%" PRIu64 " %s%s", out->size ? " and " : "", count, noun,
                      count == 1 ? "" : "s");
}

static void print_gap(struct page *page)
{
    AUTO_BUFFER struct buffer counts = { 0 }, content = { 0 };
    bool is_counted = !page->gap.is_unread || !page_is_full(page);
    add_count(&counts, page->gap.steps, "step");
    add_count(&counts, is_counted ? page->gap.calls : 0, "call");
    add_count(&counts, is_counted ? page->gap.transfers : 0, "I/O event");
    if (!counts.size)
        return;
    bool gives_advice = page->gap_is_fold && !page->gap_has_callers && page->options.folds &&
                        !page->has_given_advice;
    phrase_paint(&content, &page->options, PAINT_FAINT);
    buffer_format(&content, "%s left out%s", buffer_string(&counts),
                  gives_advice ? "; -v shows all" : "");
    if (page->gap_has_callers)
        buffer_format(&content, "; `ctrace stack --step %" PRIu64 "` has all", page->step);
    phrase_paint(&content, &page->options, PAINT_PLAIN);
    print_columns(page, &(struct row){ .symbol = SYMBOL_GAP }, &content);
    page->has_given_advice |= gives_advice;
    page->gap = (struct tally){ 0 };
    page->gap_is_fold = page->gap_has_callers = false;
}

static void widen_gap(struct page *page, const struct tally *tally)
{
    page->gap.steps += tally->steps;
    page->gap.calls += tally->calls;
    page->gap.transfers += tally->transfers;
    page->gap.is_unread |= tally->is_unread;
}

static void print_row(struct page *page, const struct row *row, const struct buffer *content)
{
    if (row->symbol == SYMBOL_GAP) {
        widen_gap(page, &row->tally);
        return;
    }
    print_gap(page);
    print_columns(page, row, content);
}

static struct held_row *held_at(struct page *page, size_t index)
{
    return &page->held[(page->first_held + index) % PAGE_HELD_ROWS];
}

static const struct held_row *take_oldest(struct page *page)
{
    const struct held_row *oldest = held_at(page, 0);
    page->first_held = (page->first_held + 1) % PAGE_HELD_ROWS;
    page->held_count--;
    return oldest;
}

static void drop_oldest(struct page *page)
{
    widen_gap(page, &take_oldest(page)->row.tally);
    page->gap_is_fold = true;
    page->gap_has_callers = page->late_calls > OUTER_LATE_CALLS && !page_is_full(page);
}

// How many of the held rows to drop so that about `wanted` remain, starting with a step.
static size_t rows_to_drop(struct page *page, size_t wanted)
{
    if (!page->gap_is_fold && page->held_count <= 2 * wanted) // not worth a fold
        return 0;
    size_t least = page->held_count - MIN(wanted, page->held_count);
    for (size_t i = least; i < page->held_count; i++)
        if (held_at(page, i)->row.has_number)
            return i;
    return least;
}

static void release(struct page *page, size_t wanted)
{
    for (size_t count = rows_to_drop(page, wanted); count; count--)
        drop_oldest(page);
    while (page->held_count) {
        const struct held_row *held = take_oldest(page);
        print_row(page, &held->row, &held->content);
    }
}

static void hold(struct page *page, const struct row *row)
{
    if (page->held_count == PAGE_HELD_ROWS)
        drop_oldest(page);
    struct held_row *held = held_at(page, page->held_count++);
    struct buffer spare = held->content;
    *held = (struct held_row){ *row, page->content };
    page->content = spare;
}

void page_add(struct page *page, const struct row *row, bool is_held)
{
    if (is_held || page_is_full(page)) {
        hold(page, row);
    } else {
        release(page, page->late_calls ? INNER_LATE_CALLS : PAGE_CONTEXT_ROWS);
        print_row(page, row, &page->content);
    }
    page->content.size = 0;
    page->late_calls = 0;
}

void page_add_late_call(struct page *page, const struct row *row)
{
    size_t earlier = page->late_calls;
    page_add(page, row, earlier >= OUTER_LATE_CALLS);
    page->late_calls = earlier + 1;
}

void page_note_step(struct page *page, uint64_t number)
{
    page->step = number;
    page->is_behind_gap = false;
    page->late_returns = 0;
}

bool page_wants_late_return(struct page *page)
{
    return !page->is_behind_gap ||
           (!page->options.ends_at_last_step && page->late_returns++ < MOST_LATE_RETURNS);
}

void page_add_gap(struct page *page, uint64_t steps)
{
    page->is_behind_gap = true;
    page_add(page, &(struct row){ .symbol = SYMBOL_GAP, .tally = { steps, .is_unread = true } },
             page->held_count);
}

void page_show_held(struct page *page)
{
    release(page, PAGE_HELD_ROWS);
}

void page_end_thread(struct page *page)
{
    if (page->ended_threads++ < THREADS_WITH_ENDS)
        release(page, page->ended_threads == 1 ? PAGE_HELD_ROWS : THREAD_END_ROWS);
}

struct error *page_finish(struct page *page)
{
    release(page, PAGE_HELD_ROWS);
    print_gap(page);
    if (page->has_cut)
        buffer_add_string(&page->output.text,
                          page->options.detail == DETAIL_ALL_VALUES
                              ? "\nSome values are cut; --elements and --text show more.\n"
                              : "\nSome text is cut; -vv shows more.\n");
    return text_output_finish(&page->output);
}
