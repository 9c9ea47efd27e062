// A C++ exception, as it was thrown. It is no event: the calls that it ends are `abandoned`.
#pragma once

#include <stdint.h>

struct thrown {
    uint32_t thread;
    uint64_t step;       // the latest of the thread
    uint64_t frame_step; // the latest of the frame that was running
    const char *type;    // NULL if it is not known what ends the calls from here on
    const char *text;    // its what() or its value; may be NULL
};
