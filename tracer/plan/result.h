// Where a function's result is when it returns.
#pragma once
#include "tracer/plan/locate.h"

// Fails where nothing guarantees that the function keeps to the calling convention.
void locator_add_result(struct locator *locator);
