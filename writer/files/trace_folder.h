// Making room for a new trace without losing anything that the user had.
#pragma once
#include "base/error.h"

#include <stdbool.h>

// Changes nothing. Fails, naming the remedy, if trace_folder_claim() would: `path` is a file or a
// folder that holds something other than a trace, the same is true of `path`.old when that is
// needed, or the folder cannot be made or written.
MUST_USE struct error *trace_folder_check(const char *path);

// Leaves `path` an empty folder of mode 0700. A trace that was there moves to `path`.old, in place
// of an older one.
MUST_USE struct error *trace_folder_claim(const char *path);

// The name `path`.`suffix`, as for the old trace. The caller frees it.
char *trace_folder_beside(const char *path, const char *suffix);

// Whether a trace's folder may have an entry of this name.
bool trace_folder_has_part(const char *name);

// Makes `path`/children/`pid`, or `pid`.2 and so on if that is taken. The caller frees *ret.
MUST_USE struct error *trace_folder_add_child(const char *path, int pid, char **ret);

// Moves the finished trace in `path`, which is that of process `pid`, among its children. The
// caller frees *ret, its new folder.
MUST_USE struct error *trace_folder_demote(const char *path, int pid, char **ret);

// Moves the trace in the child folder `child` to `path`, which has none of its own.
MUST_USE struct error *trace_folder_promote(const char *path, const char *child);

// Deletes the trace, but not those of its children. Only a child's folder goes with it.
MUST_USE struct error *trace_folder_delete(const char *path, bool is_child);

// Deletes trace.json and what follows from it: trace_paths.json and trace.ct.
void trace_folder_delete_json(const char *path);

// Removes the folder, and that of its children, if they are empty.
void trace_folder_tidy(const char *path);

// Where in a trace's folder `ctrace view` puts its page.
#define TRACE_PAGE "trace.html"
