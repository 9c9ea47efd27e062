// A fatal signal in words, as far as the kernel explains it.
#pragma once
#include "tracer/engine/observer.h"

// One line, such as "SIGSEGV (Segmentation fault) at address 0x0: ...". The caller frees it.
char *crash_description(const struct crash *crash);
