// Where to look for what a program's debug information leaves in other places.
#pragma once

#include <stddef.h>

// All zeros means only the usual places. The strings must outlive all that is opened with it.
struct debug_search {
    const char *const *folders; // laid out like /usr/lib/debug, and tried before it
    size_t folder_count;
    const char *const *source_map; // each is FROM=TO
    size_t source_map_count;
};
