// Recognises the files that ctrace has written. It never replaces any others unasked.
#pragma once
#include <stdbool.h>

enum export_kind { EXPORT_APPMAP, EXPORT_GRAPHERY, EXPORT_PERFETTO, EXPORT_HTML, EXPORT_LCOV };

// Goes by the text that each such export starts and ends with.
bool own_export(const char *path, enum export_kind kind);

// Marks a copy of a source, once it is written. A change to the file takes the mark away.
void own_mark_source_copy(int fd);

// The first file in the trace's files/ that is no copy of a source, or NULL. The caller frees it.
char *own_find_foreign_source(const char *folder);
