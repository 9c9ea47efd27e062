// A variable's value as Graphery's JSON.
#pragma once
#include "base/buffer.h"
#include "model/value.h"

// `key` numbers the variable, and so decides its colour. NULL gives the placeholder, Init.
void graphery_value_json(struct buffer *out, const struct variable *variable, size_t key);
