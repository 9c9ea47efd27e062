// A log before it is packed, so that no change to it is lost to a checksum. It is a byte of
// choices, and then for each chunk its kind, its count of steps, and its contents as put_bytes()
// writes them.
#pragma once
#include "tests/unit/log/open_chunks.h"

enum { HAS_INDEX = 1, SHOWS_MORE = 2, SKIPS_MEMORY = 4, ASKS_HISTORY = 8, WRITES_JSON = 16 };

// Any bytes make some chunks, as long as there is one for the choices.
open_chunks plain_log_take(const uint8_t *data, size_t size);
struct buffer plain_log_of(uint8_t choices, const open_chunks *chunks);
