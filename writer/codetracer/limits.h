// Keeps trace.json within its size limits.
#pragma once
#include "writer/codetracer/trace.h"

void limits_begin(struct trace *trace);

// Whether the finished file may grow to this size. If so, the room is taken.
bool limits_admit(struct trace *trace, uint64_t size);

// Gives back the room that the finished file has not needed.
void limits_settle(struct trace *trace);
