// Single events as CodeTracer's JSON. Which ones go where is the caller's business.
#pragma once
#include "writer/codetracer/json/open_calls.h"
#include "writer/codetracer/json/value_json.h"
#include "writer/codetracer/json/variable_cache.h"
#include "writer/codetracer/output/trace_file.h"

#define NO_ORDER UINT64_MAX

// Closes a call that never returned, because another thread's events follow.
#define OPEN_RETURN_JSON                                                                           \
    EVENT_START "{\"Return\":{\"return_value\":" NONE_VALUE_JSON ",\"open\":true}}"

struct encoder {
    struct trace_definitions definitions;
    struct variable_cache cache;
    enum float_style float_style;
    VECTOR(struct codetracer_share) shares; // by the index of the name; short texts may be missed
};

void step_json(struct buffer *out, struct json_place place, uint64_t order, bool repeated);

// The Values of a step in the innermost frame of `stack`, which learns of their addresses.
void values_json(struct buffer *out, struct encoder *encoder, const struct step_event *step,
                 struct open_calls *stack);

// Adds the addresses to a text from values_json(), the latest one for `stack`.
void values_json_again(struct buffer *out, const struct buffer *values,
                       const struct open_calls *stack);

// A Call is its start, any arguments, and its end.
void call_start_json(struct buffer *out, uint32_t function_id);
void arguments_json(struct buffer *out, struct encoder *encoder, const struct call_event *call);
void call_end_json(struct buffer *out, bool repeated);

void return_json(struct buffer *out, struct encoder *encoder, const struct return_event *result);
void io_json(struct buffer *out, const struct io_event *io);
void asm_json(struct buffer *out, const struct asm_event *assembly);
