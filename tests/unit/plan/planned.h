// A sample that is compiled as a library, loaded into the test, and given to a plan.
#pragma once
#include "tests/unit/dwarf/sample.h"
#include "tracer/plan/sites.h"

struct planned {
    struct plan *plan;
    struct module_plan *module;
    void *library;
};

// gcc and clang, then NULL.
extern const char *const planned_compilers[];
extern const struct plan_options usual_options;

// Compiles without optimisation. Only one sample can be open at a time.
struct planned planned_open(const char *compiler, const char *source, struct plan_options options);
void planned_close(struct planned *planned);
// Fails the test unless the function is recorded.
struct function_plan *planned_function(const struct planned *planned, const char *name);
