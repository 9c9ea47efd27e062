// The rules for definitions, and for what may follow what.
#pragma once
#include "reader/check/inspection.h"

// Afterwards `latest` is where a repair would close the array.
void inspect_events(struct inspection *inspection);
