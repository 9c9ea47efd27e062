// Numbers and signals as people read them, in texts that need no freeing.
#pragma once
#include <stdint.h>

struct short_text {
    char text[32];
};

struct short_text count_text(uint64_t count); // 1,234,567
struct short_text size_text(uint64_t bytes);  // 1.2 MB
struct short_text signal_name(int signal);    // SIGSEGV
