// The rules for the folder: its names, its metadata, its list of paths, and its copies.
#pragma once
#include "reader/check/inspection.h"

// Checks everything but the events. Call inspect_events() first.
void inspect_folder(struct inspection *inspection);
