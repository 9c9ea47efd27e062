// The C++ exceptions of one process, for its log and for the report of one that is not caught.
#pragma once
#include "base/buffer.h"
#include "tracer/engine/observer.h"
#include "tracer/record/feed/feed.h"

enum { KEPT_THROWS = 16 };

// The latest throws are kept, since the stack may be unwound before the process terminates.
// All zeros has none.
struct exceptions {
    struct {
        uint64_t object;
        const struct site *site; // NULL if not known
    } latest[KEPT_THROWS];
    size_t count;
    bool awaits_what;
    struct buffer what; // as libstdc++ has printed it
};

void exceptions_note_throw(struct exceptions *exceptions, uint64_t object, const struct site *site);
void exceptions_log_throw(const struct exceptions *exceptions, struct feed *feed, uint32_t thread,
                          const struct uncaught *thrown);
void exceptions_note_stderr(struct exceptions *exceptions, const char *bytes, size_t size);

// Adds "uncaught exception TYPE: TEXT, thrown at FILE:LINE", as far as that is known. An
// address is used again for later exceptions, so the kept throws count only with `saw_every_throw`.
void exceptions_describe(const struct exceptions *exceptions, const struct crash *crash,
                         bool saw_every_throw, struct buffer *out);

void exceptions_free(struct exceptions *exceptions);
