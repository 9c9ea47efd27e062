// Gathers output that comes one character at a time, as from a loop around putchar().
#pragma once
#include "base/buffer.h"
#include "writer/text/text_sinks.h"

// All zeros is empty.
struct joined_output {
    struct buffer text, label;
    enum io_kind kind;
    uint32_t thread;
    uint64_t first_step, last_step;
};

static inline bool io_is_one_character(const struct io_event *io)
{
    return io->kind <= IO_WRITE_OTHER && io->size == 1 && !io->failed && !io->omitted;
}

// Whether it is a further character of the same thread for the same stream.
bool joined_output_takes(struct joined_output *joined, const struct event *event);

// Returns whether that has ended a line, or filled a row.
bool joined_output_add(struct joined_output *joined, const struct event *event);

// Adds the row and empties the text. The row names its steps, unless all is of `step`.
void joined_output_phrase(struct joined_output *joined, struct buffer *out,
                          const struct text_options *options, uint64_t step);

void joined_output_free(struct joined_output *joined);
