// An observer that wants everything and does nothing, for a test to fill in what it needs.
#pragma once
#include "tracer/engine/observer.h"

#define UNUSED __attribute__((unused))

// The test must set `snapshot`, and the calls for whatever else its program does, such as an exec.
struct observer quiet_observer(void);
