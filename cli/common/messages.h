// ctrace's own messages to the user.
#pragma once
#include "base/error.h"

// One line on stderr, behind "ctrace: ". Control characters in it are spelt out.
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);

// For a `warn` callback. It needs no context.
void say_warning(void *context, const char *message);

// Says the error's message, frees it, and returns `status`.
int say_failure(struct error *error, int status);
