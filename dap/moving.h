// The requests that move through the run. Each is answered first, and ends with a `stopped` event.
#pragma once
#include "dap/session.h"

// Returns false if the request is none of them.
bool moving_serve(struct editor_session *session, const cJSON *request);

// The first stop of a session.
void moving_begin(struct editor_session *session, bool stops_on_entry);

request_handler moving_goto_targets;
