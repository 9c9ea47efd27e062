// The progress line. It shares the terminal with the program, and gives way to it.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct progress {
    bool is_enabled, is_shown;
    bool is_terminal[3]; // of the program's standard descriptors
    bool stdout_is_pipe;
    bool line_is_taken; // the program has begun a line, and may go on with it
    uint64_t next_at;
};

// `shares_terminal` says that the program has ctrace's own standard descriptors.
void progress_begin(struct progress *progress, bool is_wanted, bool shares_terminal);

bool progress_is_due(const struct progress *progress);
void progress_show(struct progress *progress, uint64_t steps, uint64_t bytes);
void progress_erase(struct progress *progress);

// The program is about to use this descriptor; it has printed this to stdout or stderr.
void progress_before_transfer(struct progress *progress, int fd);
void progress_note_output(struct progress *progress, int fd, const char *bytes, size_t size);
