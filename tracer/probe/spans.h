// Adds the spans of a hook's record.
#pragma once
#include "tracer/probe/capture_state.h"

void span_add(struct capture *capture, enum span_kind kind, uint64_t address, uint64_t size);

// Code has run whose writes are not known.
void span_add_unseen(struct capture *capture);

// SPAN_WRITTEN or SPAN_CHANGED. Fails if the bytes cannot be read.
bool span_add_bytes(struct capture *capture, enum span_kind kind, uint64_t address, uint64_t size);

// Longer ones are not copied.
enum { LONGEST_SPAN = 64 << 10 };
