// trace_metadata.json as run facts. Whatever is missing or of the wrong type counts as unknown.
#pragma once
#include "base/arena.h"
#include "model/run_facts.h"

struct cJSON;

// `root` may be NULL. The texts go into `arena`.
struct run_facts facts_from_metadata(const struct cJSON *root, struct arena *arena);
