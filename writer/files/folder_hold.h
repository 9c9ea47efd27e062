// Keeps commands that run at the same time out of each other's folders. A hold is a lock on the
// folder itself, so it leaves no file, and ends with its process however that ends.
#pragma once
#include "base/error.h"

#include <stdbool.h>
#include <sys/stat.h>

struct folder_hold {
    char *path;         // of the folder that is held, or else of the one that is wanted
    int fd;             // -1 until it is held
    struct stat before; // of the wanted folder's metadata, when the command began
};

#define AUTO_HOLD __attribute__((cleanup(folder_hold_release)))

// Changes nothing yet.
struct folder_hold folder_hold_plan(const char *path);

// As trace_folder_check(), but passes a folder that another command holds.
MUST_USE struct error *folder_hold_check(const char *path);

// Holds the folder as it is. Fails if another command does.
MUST_USE struct error *folder_hold_take(struct folder_hold *hold);

// Holds the folder, and claims it as trace_folder_claim() does.
MUST_USE struct error *folder_hold_claim(struct folder_hold *hold);

// The same, but if another command holds it or has written it since the plan, this takes the first
// of `path`.2, `path`.3 and so on that does not exist.
MUST_USE struct error *folder_hold_claim_any(struct folder_hold *hold);

void folder_hold_release(struct folder_hold *hold);
