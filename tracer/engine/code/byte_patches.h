// Changes single bytes of code with one write for each page, not one for each byte.
#pragma once
#include "tracer/engine/state/state.h"

// Set `memory`, and leave the rest zero. Bytes that are put in order of address cost least.
struct byte_patches {
    const struct memory *memory;
    uint64_t page;
    size_t first, end; // what has changed of the page
    uint8_t bytes[PAGE_BYTES];
};

// Nothing else may write to the code until the flush.
void byte_patches_put(struct byte_patches *patches, uint64_t address, uint8_t byte);
void byte_patches_flush(struct byte_patches *patches);
