// Wires the tracer to the recorders of a session.
#pragma once
#include "cli/recording/session.h"

struct observer session_observer(struct session *session);
