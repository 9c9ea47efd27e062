// One execution of a line that has written the sample, and what its source says of that.
#pragma once
#include "query/expression/evaluate.h"
#include "query/why/calls.h"
#include "query/why/link.h"
#include "query/why/sample.h"
#include "query/why/statement.h"

enum { BEFORE_LINE, BEHIND_LINE, LINE_SIDES };

struct written_line {
    const struct chain_options *options;
    struct arena *arena;
    struct run *plain;                  // without memory
    struct evaluator sides[LINE_SIDES]; // each with a reader of its own
    struct error *error;

    struct frame_at frame;
    struct change_position position; // of the write
    uint64_t calls_end;              // the calls that count have returned before this step
    struct statement statement;
    enum { NOT_ENTERED, IS_ENTERED, IS_ABSENT } states[LINE_SIDES];
};

void line_init(struct written_line *self, struct run *run, const struct chain_options *options,
               struct arena *arena);
// Returns the first failure of a reader.
MUST_USE struct error *line_free(struct written_line *line);

void line_set(struct written_line *self, struct frame_at frame, struct change_position position);

// The line's frame at its step, or at the first step behind the write. NULL if it has returned.
struct evaluator *line_evaluator(struct written_line *self, int side);

// What the line has put into the sample, as far as its source tells.
struct line_source {
    struct expr *expr; // NULL if it tells nothing plain
    uint64_t offset;   // of the sample in that; UINT64_MAX: the member of the sample's name
    bool is_behind;    // `expr` points to the source
    enum link_source otherwise;
    const char *callee;
};

// This may narrow the sample to the part that was written.
struct line_source line_find_assignment(struct written_line *self, struct sample *sample,
                                        const struct object_change *change);
struct line_source line_find_argument(struct written_line *self, const struct sample *sample,
                                      const struct object_change *change);
struct line_source line_find_result(struct written_line *self, const struct sample *sample,
                                    uint64_t offset);

// Adds the variables that this part of the statement reads, and the results of its calls.
void line_list_operands(struct written_line *self, const struct expr *part,
                        struct chain_link *link);
