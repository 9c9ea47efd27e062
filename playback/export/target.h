// Whether an export may be written to a file that exists.
#pragma once
#include "base/error.h"
#include "reader/reader.h"
#include "writer/files/own_files.h"

// Refuses a part of any trace, and the program and the sources of the one that is read. Unless the
// user has named the file, it also refuses whatever is not an earlier export of this kind.
MUST_USE struct error *target_check(const char *path, bool is_named, enum export_kind kind,
                                    struct trace_reader *reader);
