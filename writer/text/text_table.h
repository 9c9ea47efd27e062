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

struct text_row {
    struct row_place place;
    enum symbol symbol;
    bool has_number;
    uint64_t number;
    struct tally tally;
};

enum { TABLE_HELD_ROWS = 60, TABLE_CONTEXT_ROWS = 6, TABLE_FOLDED_ROWS = 1000 };

struct held_row {
    struct text_row row;
    struct buffer content;
};

struct text_table {
    struct text_options options;
    struct text_output output;
    struct buffer content; // of the next row; its maker fills it
    uint64_t printed_rows;

    struct row_place place;
    size_t number_width;
    bool has_threads, has_given_advice;
    struct tally gap; // not printed yet
    bool gap_is_fold;
    struct held_row held[TABLE_HELD_ROWS]; // a ring
    size_t first_held, held_count;
    size_t ended_threads;
    size_t late_calls;   // how many of the latest rows are late calls
    size_t late_returns; // that have been printed behind a gap since the latest step
    bool is_behind_gap;
    uint64_t step; // the latest
    bool gap_has_callers, has_cut;
};

void text_table_init(struct text_table *table, const struct text_options *options);
void text_table_free(struct text_table *table);

// A table that folds holds every row back once it is full.
static inline bool text_table_is_full(const struct text_table *table)
{
    return table->options.folds && table->printed_rows >= TABLE_FOLDED_ROWS;
}

// Adds a row with `content`, and empties that. One that is not held back ends a fold.
void text_table_add(struct text_table *table, const struct text_row *row, bool is_held);

// The same for a call that a filter emits late. The middle of a very deep stack is left out.
void text_table_add_late_call(struct text_table *table, const struct text_row *row);

// Call this before the rows of each step, and of each call that is not late.
void text_table_note_step(struct text_table *table, uint64_t number);

// Whether the return of a late call gets a row. Otherwise a single step would be followed by the
// returns of all its callers.
bool text_table_wants_late_return(struct text_table *table);

void text_table_add_gap(struct text_table *table, uint64_t steps);

// Prints what is held back, even on a full table: what led to a crash, or a thread's last rows.
void text_table_show_held(struct text_table *table);
void text_table_end_thread(struct text_table *table);

MUST_USE struct error *text_table_finish(struct text_table *table);
