// A value as CodeTracer's JSON.
#pragma once
#include "writer/codetracer/json/definitions.h"

#define NONE_VALUE_JSON "{\"kind\":\"None\",\"type_id\":0}"

// Defines the types that it meets.
void value_json(struct buffer *out, const struct value *value,
                struct trace_definitions *definitions, enum float_style float_style);
