// Paths as text. Nothing here looks at the file system.
#pragma once
#include <stdbool.h>

// `path` made absolute against the absolute `folder`, with no `.`, `..` or doubled slash.
// The caller frees it.
char *path_resolve(const char *folder, const char *path);

const char *path_file_name(const char *path);
bool path_is_under(const char *path, const char *folder);

// Whether `tail` is the path's last parts, or all of it.
bool path_ends_with(const char *path, const char *tail);

// Whether the text or glob is the whole path, its file name, or with a slash any tail of it.
bool path_matches(const char *glob, const char *path);
