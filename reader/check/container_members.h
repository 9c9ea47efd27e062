// Finds the members of a trace.ct, which is not trusted.
#pragma once
#include "base/buffer.h"
#include "base/error.h"
#include "model/codetracer_files.h"

// Fills in all MEMBER_COUNT buffers, which the caller frees even after a failure. That names the
// file and what is wrong with it.
MUST_USE struct error *container_members_read(const char *path, struct buffer *members);
