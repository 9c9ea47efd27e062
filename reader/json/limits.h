// Bounds on one element of the array of events, which keep a damaged file from exhausting the stack
// or the memory.
#pragma once

enum { MAX_EVENT_NESTING = 512, MAX_EVENT_SIZE = 256 << 20 };
