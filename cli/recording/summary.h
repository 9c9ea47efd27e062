// What ctrace says at the end of a recording: what it made, or why it made nothing.
#pragma once
#include "cli/recording/session.h"

void summary_say(struct session *session);
