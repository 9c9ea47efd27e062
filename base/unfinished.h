// Files and folders that are still being filled, and that a fatal signal must not leave behind.
// For one thread only.
#pragma once
#include <stdbool.h>

// How the names of such files start.
#define UNFINISHED_PREFIX ".ctrace-unfinished-"

// As mkostemp() and mkdtemp(). The pattern must last until unfinished_forget(). Where the file
// system allows, a file has no name until it is finished, so that not even SIGKILL leaves it.
int unfinished_file(char *pattern);
bool unfinished_folder(char *pattern);

// Gives the file the name `path`, in place of what was there. Returns 0 or an errno.
int unfinished_finish(int fd, char *pattern, const char *path);

// Whether this is the name of an unfinished file, of this or an earlier version of ctrace.
bool unfinished_is_name(const char *name);

// Removes the files that a killed ctrace has left in the folder of `path`.
void unfinished_sweep_beside(const char *path);

// It has been finished or removed. Any other path, and NULL, is passed over.
void unfinished_forget(const char *path);

// Newest first, and a folder only if it is empty. May be called from a signal handler.
void unfinished_remove_all(void);
