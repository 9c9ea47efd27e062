// The git checkout that a source lies in, from the files in .git. Running git itself would take
// longer than a small recording, and would give the tracer a child that it does not expect.
#pragma once
#include "base/arena.h"
#include "model/run_facts.h"

// `source` is absolute, or NULL. All is NULL outside a checkout. The texts go into `arena`.
struct git_facts git_facts_read(const char *source, struct arena *arena);
