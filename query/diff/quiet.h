// Tells from the facts of two logs alone that their latest visits can show nothing that newly
// differs, so that no value has to be decoded. It may miss that; it never says so wrongly of bytes
// that either visit found to be new.
#pragma once
#include "run/run.h"

// Set `runs`; the rest starts as zeros.
struct quiet_test {
    struct run *runs[2];
    VECTOR(struct site_match) sites; // by the number of the first run's
    struct text_map types;           // the pairs that are alike
    bool types_differ;               // of the sites that are being compared
    bool has_differed;               // some bytes have, and may still
    uint64_t stale_changes;          // of both runs together, at the latest test
};

// `shows_anew` says that the visit may have variables that its frame did not have before.
bool visits_are_quiet(struct quiet_test *test, bool shows_anew);

void quiet_test_free(struct quiet_test *test);
