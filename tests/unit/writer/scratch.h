// A temporary folder as the working directory of one test.
#pragma once
#include "base/alloc.h"
#include "base/error.h"
#include "base/guard.h"
#include "tests/unit/unit.h"

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stdio.h>

// Enters a new folder, which is deleted at the end of the scope. `name` is its absolute path.
#define SCRATCH(name) __attribute__((cleanup(scratch_leave), unused)) char *name = scratch_enter()

char *scratch_enter(void);
void scratch_leave(char **folder);

// Makes the missing folders too.
void put_file(const char *path, const char *text);

// The caller frees it.
char *file_text(const char *path);
void assert_file(const char *path, const char *expected);
cJSON *parse_file(const char *path);
bool exists(const char *path);
unsigned mode_of(const char *path);

// Makes writes past `size` fail, as on a full disk; 0 lifts the limit. Check notes each assertion
// in a file of its own, so make none meanwhile.
void limit_file_size(uint64_t size);

// Frees the error.
void assert_error(struct error *error, const char *part_of_message);
