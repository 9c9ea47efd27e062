// Files and folders that are still being filled, and that a fatal signal must not leave behind.
// For one thread only.
#pragma once
#include <stdbool.h>

// How the names of such files start in a trace's folder, where SIGKILL can leave one.
#define UNFINISHED_PREFIX ".ctrace-unfinished-"

// As mkostemp() and mkdtemp(). The pattern must last until unfinished_forget().
int unfinished_file(char *pattern);
bool unfinished_folder(char *pattern);

// It has been finished or removed. Any other path, and NULL, is passed over.
void unfinished_forget(const char *path);

// Newest first, and a folder only if it is empty. May be called from a signal handler.
void unfinished_remove_all(void);
