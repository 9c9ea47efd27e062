// The message of a Rust panic.
#pragma once
#include "tracer/engine/state/state.h"

// Reads the `&mut dyn PanicPayload` that std passes to rust_panic. Adds nothing if it holds no
// text. Returns false if an earlier panic only goes on, by resume_unwind.
bool panic_read(const struct space *space, uint64_t payload, uint64_t vtable,
                struct buffer *message);
