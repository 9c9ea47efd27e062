#include "cli/common/manual.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

// Relative to the binary, because the prefix can be chosen after the build.
const char *manual_folder(void)
{
    static const char *const places[] = { DOCS_FROM_BINARY, "../docs" };
    static char folder[PATH_MAX];
    AUTO_FREE char *binary = realpath("/proc/self/exe", NULL);
    for (size_t i = 0; binary && i < COUNT_OF(places); i++) {
        int length = (int)(strrchr(binary, '/') - binary);
        AUTO_FREE char *place = alloc_format("%.*s/%s", length, binary, places[i]);
        AUTO_FREE char *page = alloc_format("%s/recording.md", place);
        if (access(page, F_OK) == 0 && realpath(place, folder))
            return folder;
    }
    return "docs";
}
