// Changes to a whole space: starting to watch it, watching more or less of it, and letting it go.
// They are made during a pause; see core/pause.h.
#pragma once
#include "tracer/engine/state/state.h"

// If a pause has been asked for and all threads are ready, makes the changes and resumes them.
void changes_proceed(struct space *space);
