// What `check --repair` needs of the writers.
#pragma once
#include "base/error.h"

#include <stdbool.h>

// See `make_container` of struct check_options.
MUST_USE struct error *remake_container(const char *folder, bool from_log);
