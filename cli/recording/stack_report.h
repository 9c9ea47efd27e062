// A call stack and a frame's values, for the user.
#pragma once
#include "cli/recording/process_trace.h"

const struct stack_frame *innermost_recorded_frame(const struct stack_trace *stack);

// Says the place and the text of a line.
void say_source_line(const struct process_trace *trace, const char *path, uint32_t line);

// Says the stack, and the values of the innermost recorded frame.
void stack_report(const struct process_trace *trace, uint32_t thread,
                  const struct stack_trace *stack);

// Adds the innermost recorded line, and the function that it is calling.
void stack_report_add_place(const struct process_trace *trace, const struct stack_trace *stack,
                            struct buffer *out);
// One line on where a thread is.
void stack_report_at_attach(struct process_trace *trace, const struct stack_trace *stack);
