// ctrace's own messages to the user.
#pragma once
#include "base/error.h"

#include <stdint.h>

// One line on stderr, behind "ctrace: ". Control characters in it are spelt out.
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);

// For a `warn` callback. It needs no context.
void say_warning(void *context, const char *message);

// Says the error's message, frees it, and returns `status`.
int say_failure(struct error *error, int status);

// On a terminal, a line shows how far a command has come, from a second after it has begun. say()
// erases it, and so must whoever prints to stdout.
void progress_line_begin(void);
void progress_line_show(const char *doing, uint64_t step, uint64_t step_count);
void progress_line_erase(void);
