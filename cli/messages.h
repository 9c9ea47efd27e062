// What ctrace itself tells the user.
#pragma once
#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

// One line on stderr, behind "ctrace: ". Control characters in it are spelt out.
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);

// For a `warn` callback. It needs no context.
void say_warning(void *context, const char *message);

// Says the error's message, frees it, and returns `status`.
int say_failure(struct error *error, int status);

struct short_text {
    char text[32];
};

struct short_text count_text(uint64_t count); // 1,234,567
struct short_text size_text(uint64_t bytes);  // 1.2 MB
struct short_text signal_name(int signal);    // SIGSEGV

// `word` as a shell would have to be given it. The caller frees it.
char *shell_word(const char *word);

// The program's name and its arguments as such words, cut with … to fit into a row. Likewise.
char *command_text(const char *program, const char *const *arguments, size_t count);
