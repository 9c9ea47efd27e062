#include "base/assertion.h"

#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_MESSAGE = 400 };

static bool is_deferred;
static char first_failure[LONGEST_MESSAGE];

void assertion_fail(const char *function, const char *condition)
{
    if (is_deferred && *first_failure)
        return;
    snprintf(first_failure, sizeof(first_failure), "internal error: `%s` does not hold in %s()",
             condition, function);
    if (is_deferred)
        return;
    fprintf(stderr, "ctrace: %s\n", first_failure);
    abort();
}

void assertions_defer(bool defers)
{
    is_deferred = defers;
}

const char *assertion_failure(void)
{
    return *first_failure ? first_failure : NULL;
}
