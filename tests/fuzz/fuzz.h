// What libFuzzer calls, how a target says that a promise is broken, and how a seed is written.
#pragma once
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerInitialize(void); // no target needs the command line that it is passed
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned first_seed);

// This one is libFuzzer's own.
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

#define REQUIRE(condition) fuzz_require(condition, #condition, __FILE__, __LINE__)

static inline void fuzz_require(_Bool holds, const char *text, const char *file, int line)
{
    if (holds)
        return;
    fprintf(stderr, "%s:%d: broken promise: %s\n", file, line, text);
    abort();
}

static inline void fuzz_write_seed(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "we");
    REQUIRE(file && fwrite(bytes, size, 1, file) && !fclose(file));
}
