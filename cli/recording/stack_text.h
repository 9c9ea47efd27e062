// Prints source lines, call stacks and the values of a frame.
#pragma once
#include "base/buffer.h"
#include "model/value.h"
#include "tracer/engine/observer.h"

// Prints the place and the text of a line.
void say_source_line(const char *path, uint32_t line);

void say_stack(const struct stack_trace *stack);
void say_values(const char *function, const struct variable *variables, size_t count);

// Adds the innermost recorded line, and the function that it is calling.
void add_recorded_place(const struct stack_trace *stack, struct buffer *out);
