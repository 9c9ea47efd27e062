// A `history` sink that makes the text of each answer, and discards it.
#pragma once
#include "query/history/history.h"

// Borrows its arguments. `run` may be NULL.
struct sink *asking_create(const struct value_path *path, const struct run_facts *facts,
                           struct run *run);
