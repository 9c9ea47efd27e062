// Works out what a known function has done, once it has returned.
#pragma once
#include "tracer/probe/capture_state.h"
#include "tracer/probe/hook_tables.h"

// The function that moved code has last left for, or NULL if that is not a known one.
const struct table_known *known_call_of(const struct capture *capture);

// Adds its spans. Returns false if the function is not known, or may have written more than those.
bool known_call_tell(struct capture *capture);
