// trace.bin: the events of trace.json as compressed CBOR, with the same maps, keys and values.
#pragma once
#include "base/error.h"

// Replaces `folder`/trace.json, whose floats must be text, with trace.bin. The two may never lie
// side by side, and so trace.json is deleted even after a failure.
MUST_USE struct error *binary_write(const char *folder);
