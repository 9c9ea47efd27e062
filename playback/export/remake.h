// What `check --repair` needs of the writers.
#pragma once
#include "playback/playback.h"

// See `make_container` of struct check_options.
MUST_USE struct error *remake_container(const char *folder, bool from_log,
                                        const struct playback_listener *listener);
