// Scope guards. Initialise a guarded variable where it is declared, and never jump past it.
#pragma once
#include <stdlib.h>
#include <unistd.h>

#define AUTO_CLOSE __attribute__((cleanup(guard_close)))
#define AUTO_FREE __attribute__((cleanup(guard_free)))

static inline void guard_close(const int *fd)
{
    if (*fd >= 0)
        close(*fd);
}

static inline void guard_free(void *pointer)
{
    free(*(void **)pointer);
}

// Moves a descriptor out of its guard.
static inline int take_fd(int *fd)
{
    int taken = *fd;
    *fd = -1;
    return taken;
}
