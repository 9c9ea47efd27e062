// Failures as values. NULL is success; the caller frees or returns anything else.
#pragma once

#define MUST_USE __attribute__((warn_unused_result))

struct error {
    int errnum;     // 0 unless the system reported the failure
    char message[]; // one line, without a full stop
};

MUST_USE __attribute__((returns_nonnull, format(printf, 1, 2))) struct error *
error_new(const char *format, ...);

// Appends ": " and the system's text for `errnum`.
MUST_USE __attribute__((returns_nonnull, format(printf, 2, 3))) struct error *
error_os(int errnum, const char *format, ...);

// Of two failures the earlier one is the cause: returns it, and frees the other.
MUST_USE struct error *error_first(struct error *earlier, struct error *later);

void error_free(struct error *error);
