// The user's web browser.
#pragma once
#include <stdbool.h>

// Starts it on the file, and does not wait for it. Returns false if there is none.
bool browser_open(const char *absolute_path);
