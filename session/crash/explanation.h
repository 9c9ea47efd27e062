// The cause of a crash, in words.
#pragma once
#include "base/buffer.h"
#include "tracer/engine/observer.h"
#include "tracer/record/memory/tracker.h"

struct explanation {
    struct buffer text;                // such as "p->next is NULL"; empty if no cause is proven
    const struct memory_error *error;  // the first bad access before it, or NULL
    const struct site *site;           // a line that the text names, or NULL
    const struct named_value *subject; // the value to blame, or NULL
};

#define AUTO_EXPLANATION __attribute__((cleanup(explanation_free)))

// Valid as long as the crash.
struct explanation explanation_of(const struct crash *crash, struct tracker *tracker);
void explanation_free(struct explanation *explanation);
