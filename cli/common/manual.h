// Where this ctrace's manual is, for the messages that point to it.
#pragma once

// The folder with the pages of docs/. Without one, "docs", as in the source.
const char *manual_folder(void);
