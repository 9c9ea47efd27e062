// All that the server has, for the handlers of requests.
#pragma once
#include "dap/console.h"
#include "dap/handles.h"
#include "dap/recording.h"

struct editor_session {
    struct client client;
    struct editor_recording recording;
    struct catalog catalog;
    struct trace_reader *reader; // NULL until a launch has succeeded; the next five need it
    struct editor_position position;
    struct source_files sources;
    struct breakpoints breakpoints;
    struct console console;
    struct handles handles;
};

// Fills the body of the response.
typedef struct error *request_handler(struct editor_session *session, const cJSON *arguments,
                                      cJSON *body);
