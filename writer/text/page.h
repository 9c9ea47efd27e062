// Rows in columns of step number, symbol and content, under labels. Rows can be held back: of
// those, only the last few are printed in the end, behind one that counts the rest.
#pragma once
#include "writer/text/output.h"
#include "writer/text/text_sinks.h"

enum symbol {
    SYMBOL_NONE,
    SYMBOL_CALL,
    SYMBOL_RETURN,
    SYMBOL_IO,
    SYMBOL_FAILURE,
    SYMBOL_JUMP,
    SYMBOL_VALUE,
    SYMBOL_GAP,
};

// A label is printed whenever this changes. Thread 0 stays under the label that is there.
struct row_place {
    uint32_t thread;
    size_t depth;
    const struct function *function; // NULL: the label names only the thread
};

// What is missing if a row is left out.
struct tally {
    uint64_t steps, calls, transfers;
    bool is_unread; // there may be more calls and transfers
};

struct row {
    struct row_place place;
    enum symbol symbol;
    bool has_number;
    uint64_t number;
    struct tally tally;
};

enum { PAGE_HELD_ROWS = 60, PAGE_CONTEXT_ROWS = 6, PAGE_FOLDED_ROWS = 1000 };

struct held_row {
    struct row row;
    struct buffer content;
};

struct page {
    struct text_options options;
    struct text_output output;
    struct buffer content; // of the next row; its maker fills it
    uint64_t printed_rows;

    struct row_place place;
    size_t number_width;
    bool has_threads, has_given_advice;
    struct tally gap; // not printed yet
    bool gap_is_fold;
    struct held_row held[PAGE_HELD_ROWS]; // a ring
    size_t first_held, held_count;
    size_t ended_threads;
    size_t late_calls;   // how many of the latest rows are such
    size_t late_returns; // that have been printed behind a gap since the latest step
    bool is_behind_gap;
    uint64_t step; // the latest
    bool gap_has_callers, has_cut;
};

void page_init(struct page *page, const struct text_options *options);
void page_free(struct page *page);

// A page that folds holds every row back once it is full.
static inline bool page_is_full(const struct page *page)
{
    return page->options.folds && page->printed_rows >= PAGE_FOLDED_ROWS;
}

// Adds a row with `content`, and empties that. One that is not held back ends a fold.
void page_add(struct page *page, const struct row *row, bool is_held);

// The same for a call that a filter tells late. The middle of a very deep stack is left out.
void page_add_late_call(struct page *page, const struct row *row);

// Call this before the rows of each step, and of each call that is not late.
void page_note_step(struct page *page, uint64_t number);

// Whether the return of a late call gets a row. Else one step would bring that of every caller.
bool page_wants_late_return(struct page *page);

void page_add_gap(struct page *page, uint64_t steps);

// Prints what is held back, even on a full page: what led to a crash, or a thread's last rows.
void page_show_held(struct page *page);
void page_end_thread(struct page *page);

MUST_USE struct error *page_finish(struct page *page);
