// Checks of ctrace's own invariants, in every build. For the main thread only.
//
// A failure aborts, unless failures are deferred. The tracer defers them, because ctrace's end
// would kill a program that it has started, and leave traps in one that it has attached to. So the
// code behind an assertion may run although it has failed, and must then do no harm:
//
//     if (!ASSERT(stack->count))
//         return;
#pragma once
#include <stdbool.h>

// Returns the condition.
#define ASSERT(condition) assertion_check(condition, __func__, #condition)

__attribute__((cold)) void assertion_fail(const char *function, const char *condition);

static inline bool assertion_check(bool holds, const char *function, const char *condition)
{
    if (!holds)
        assertion_fail(function, condition);
    return holds;
}

void assertions_defer(bool defers);

// The message for the first failure that was deferred, or NULL.
const char *assertion_failure(void);
