// Records a program for a `launch`, by running `ctrace record`. Its output stays out of the
// protocol.
#pragma once
#include "dap/client.h"

// All zeros has recorded nothing.
struct editor_recording {
    char *folder;    // of the trace
    char *temporary; // which holds that, unless the user has named it
};

MUST_USE struct error *recording_make(struct editor_recording *recording, struct client *client,
                                      const cJSON *arguments);
// Deletes a trace that is temporary.
void recording_free(struct editor_recording *self);
