// Keeps a space's survey, and the part of the notes that all of its threads share.
#pragma once
#include "tracer/engine/state/state.h"

// Brings both up to date, and emits the survey for each process of the space.
void survey_update(struct space *space);

// The whole way can never hold from now on, for this reason.
void survey_set_obstacle(struct space *space, const char *obstacle);

// `index` is that of the first free one of the notes' callees.
void survey_add_callee(struct space *space, size_t index, struct noted_callee callee);

void survey_find_arguments(struct space *space, pid_t tid);

struct survey_state survey_clone(const struct survey_state *parent);
void survey_free(struct space *space);
