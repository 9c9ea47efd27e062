// trace.ct, the container that CodeTracer reads since October 2026.
//
// It is made from the finished trace.json. So the two have the same steps and ids, however threads,
// a crash, a limit or a repair have shaped those, and a recording holds nothing for it meanwhile.
#pragma once
#include "base/error.h"

// Makes `folder`/trace.ct, in place of any other. After a failure the folder is as it was, and the
// `errnum` is 0 if the JSON files are not as ctrace wrote them.
MUST_USE struct error *container_write(const char *folder);
