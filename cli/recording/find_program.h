// From a command line to what can be run, as a shell does it.
#pragma once
#include "base/error.h"
#include "base/vector.h"

struct found_program {
    char *path;
    char *script;             // set if `path` is the shell that runs it
    VECTOR(char *) arguments; // borrowed, but for the list itself; ends with NULL
};

// On failure, *status is the exit status that goes with it.
MUST_USE struct error *find_program(char *const *words, struct found_program *found, int *status);
void found_program_free(struct found_program *found);

// Replaces the error of an exec that failed with one that names the cause.
MUST_USE struct error *explain_exec_failure(const char *path, struct error *error, int *status);
