// The requests about threads, their stacks, and the error at the step.
#pragma once
#include "dap/session.h"

request_handler frames_threads, frames_stack_trace, frames_scopes, frames_exception_info;

// Puts the evaluator in the frame of the `frameId`, or else in the innermost of the step.
MUST_USE struct error *frames_enter(struct editor_session *session, const cJSON *arguments,
                                    struct reference *ret);
