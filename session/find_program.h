// Finds the program that a command line names, as a shell does.
#pragma once
#include "base/error.h"
#include "base/vector.h"

struct found_program {
    char *path;
    char *script;             // set if `path` is the shell that runs it
    VECTOR(char *) arguments; // borrowed, but for the list itself; ends with NULL
};

// The reasons that a shell has different exit statuses for.
enum start_failure { START_FAILED, START_CANNOT_RUN, START_NOT_FOUND };

// *failure has a meaning only if there is an error. Free `found` in either case.
MUST_USE struct error *find_program(char *const *words, struct found_program *found,
                                    enum start_failure *failure);
void found_program_free(struct found_program *found);

// Replaces the error of an exec that failed with one that names the cause.
MUST_USE struct error *explain_exec_failure(const char *path, struct error *error,
                                            enum start_failure *failure);
