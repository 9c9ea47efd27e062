// How a source file is named in text for people, so that an editor can follow FILE:LINE.
#pragma once

// The shorter of the absolute `path` and the way to it from the current folder, which goes up at
// most twice. If there is no such file, as for a trace from another machine, it is the longest end
// of the path that does exist from here, or else the file's name. The result is never freed, and
// may hold any bytes.
const char *place_path(const char *path);
