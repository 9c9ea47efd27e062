// A session's listener that writes one line for each report.
#pragma once
#include "base/buffer.h"
#include "session/listener.h"

struct session_listener transcript_listener(struct buffer *out);
