// Works out what a known function has done, once it has returned.
#pragma once
#include "tracer/probe/capture_state.h"
#include "tracer/probe/hook_tables.h"

// Adds the spans of the function that moved code has last left for. Returns false if that is not
// known, or may have written more than those.
bool known_call_add_spans(struct capture *capture);
