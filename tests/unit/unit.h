// What every unit test shares: a way to declare one, and repeatable random numbers.
#pragma once
#include "tests/unit/random.h"

#include <check.h>

void unit_register(const TTest *test);

// Declares a test and adds it to its program's suite. Each runs in a process of its own.
#define TEST(name)                                                                                 \
    static void name(int iteration);                                                               \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        static const TTest test = { #name, name, __FILE__, __LINE__ };                             \
        unit_register(&test);                                                                      \
    }                                                                                              \
    static void name(int iteration __attribute__((unused)))

// Fails the test with the message of a `struct error *`, if there is one.
#define assert_ok(call)                                                                            \
    do {                                                                                           \
        struct error *failure = (call);                                                            \
        ck_assert_msg(!failure, "%s: %s", #call, failure ? failure->message : "");                 \
    } while (0)
