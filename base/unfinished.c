#include "base/unfinished.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/path.h"
#include "base/vector.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define RANDOM_PART "XXXXXX"

// Changed only while signals are held back.
static VECTOR(const char *) paths;

static sigset_t hold_signals(void)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    return before;
}

static void note_and_release(const char *made, const sigset_t *mask)
{
    int errnum = errno;
    if (made)
        vector_push(&paths, made);
    sigprocmask(SIG_SETMASK, mask, NULL);
    errno = errnum;
}

static char *folder_of(const char *path)
{
    return alloc_format("%.*s.", (int)(path_file_name(path) - path), path);
}

// Without /proc, such a file could never get a name.
static int open_nameless(const char *pattern)
{
    AUTO_FREE char *folder = folder_of(pattern);
    if (access("/proc/self/fd", X_OK) < 0)
        return -1;
    return open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
}

int unfinished_file(char *pattern)
{
    sigset_t mask = hold_signals();
    int fd = open_nameless(pattern);
    if (fd < 0)
        fd = mkostemp(pattern, O_CLOEXEC);
    if (fd >= 0) // The lock tells a sweep that the file is in use.
        flock(fd, LOCK_EX | LOCK_NB);
    note_and_release(fd >= 0 ? pattern : NULL, &mask);
    return fd;
}

// A link cannot replace a file, so it takes a name of its own first.
static int give_name(int fd, char *pattern)
{
    AUTO_FREE char *self = alloc_format("/proc/self/fd/%d", fd);
    char *digits = pattern + strlen(pattern) - strlen(RANDOM_PART);
    if (strcmp(digits, RANDOM_PART) != 0)
        return 0;
    sigset_t mask = hold_signals();
    int errnum = EEXIST;
    for (unsigned number = (unsigned)getpid(); errnum == EEXIST; number++) {
        snprintf(digits, sizeof(RANDOM_PART), "%06x", number & 0xffffff);
        errnum = linkat(AT_FDCWD, self, AT_FDCWD, pattern, AT_SYMLINK_FOLLOW) < 0 ? errno : 0;
    }
    note_and_release(NULL, &mask);
    return errnum;
}

int unfinished_finish(int fd, char *pattern, const char *path)
{
    int errnum = give_name(fd, pattern);
    return errnum || rename(pattern, path) == 0 ? errnum : errno;
}

bool unfinished_is_name(const char *name)
{
    static const char *const prefixes[] = { UNFINISHED_PREFIX, ".ctrace-export.", ".repair-" };
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return strlen(name) == strlen(prefixes[i]) + strlen(RANDOM_PART);
    return false;
}

void unfinished_sweep_beside(const char *path)
{
    AUTO_FREE char *folder = folder_of(path);
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        // This may be any folder, so only a name that says `ctrace` counts.
        if (!unfinished_is_name(entry->d_name) || !strstr(entry->d_name, "ctrace"))
            continue;
        AUTO_CLOSE int fd =
            openat(dirfd(listing), entry->d_name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
        if (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) == 0)
            unlinkat(dirfd(listing), entry->d_name, 0);
    }
    closedir(listing);
}

bool unfinished_folder(char *pattern)
{
    sigset_t mask = hold_signals();
    const char *made = mkdtemp(pattern);
    note_and_release(made, &mask);
    return made;
}

void unfinished_forget(const char *path)
{
    sigset_t mask = hold_signals();
    size_t kept = 0;
    for (size_t i = 0; i < paths.count; i++)
        if (paths.items[i] != path)
            paths.items[kept++] = paths.items[i];
    paths.count = kept;
    if (!kept)
        vector_free(&paths);
    note_and_release(NULL, &mask);
}

void unfinished_remove_all(void)
{
    for (size_t i = paths.count; i-- > 0;)
        if (unlink(paths.items[i]) < 0)
            rmdir(paths.items[i]);
}
