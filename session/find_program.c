#include "session/find_program.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "base/shell_words.h"
#include "dwarf/elf/elf_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

enum { HEAD_SIZE = 256 };

static bool is_runnable(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode) && access(path, X_OK) == 0;
}

// The first that can be run, or else the first that exists.
static char *search_path(const char *name)
{
    const char *folders = getenv("PATH");
    char *fallback = NULL;
    for (folders = folders ? folders : "/usr/local/bin:/usr/bin:/bin";; folders++) {
        int length = (int)strcspn(folders, ":");
        char *path = alloc_format("%.*s/%s", length ? length : 1, length ? folders : ".", name);
        if (is_runnable(path)) {
            free(fallback);
            return path;
        }
        if (!fallback && *name && access(path, F_OK) == 0)
            fallback = path;
        else
            free(path);
        folders += length;
        if (!*folders)
            return fallback;
    }
}

// Returns how many bytes were read, and ends them with a NUL.
static size_t read_head(const char *path, char head[HEAD_SIZE])
{
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    ssize_t size = fd < 0 ? 0 : read(fd, head, HEAD_SIZE - 1);
    head[MAX(size, 0)] = '\0';
    return (size_t)MAX(size, 0);
}

static struct error *check_file(const char *path, enum start_failure *failure)
{
    struct stat file;
    AUTO_FREE char *word = shell_word(path);
    if (stat(path, &file) < 0) {
        int errnum = errno;
        *failure = errnum == ENOENT ? START_NOT_FOUND : START_CANNOT_RUN;
        return errnum == ENOENT
                   ? error_new("%s: no such file; check the path, or build it first", path)
                   : error_os(errnum, "cannot run %s", path);
    }
    *failure = START_CANNOT_RUN;
    if (S_ISDIR(file.st_mode))
        return error_new("%s is a directory; name the program in it", path);
    size_t length = strlen(path);
    if (!is_runnable(path) && length > 2 && strcmp(path + length - 2, ".c") == 0)
        return error_new("%s is not executable: it is source code; build it with `gcc -g %s`, and "
                         "record ./a.out",
                         path, word);
    if (!is_runnable(path))
        return error_new("%s is not executable (permission denied); if it is a program, run "
                         "`chmod +x %s`",
                         path, word);
    return NULL;
}

static struct error *check_processor(const char *path, enum start_failure *failure)
{
    struct elf_file *elf;
    struct error *error = elf_file_open(path, path, &elf);
    if (error)
        *failure = START_FAILED;
    else
        elf_file_close(elf);
    return error;
}

struct error *find_program(char *const *words, struct found_program *found,
                           enum start_failure *failure)
{
    *found = (struct found_program){ .path = strchr(*words, '/') ? alloc_string(*words)
                                                                 : search_path(*words) };
    if (!found->path) {
        *failure = START_NOT_FOUND;
        return access(*words, F_OK) == 0
                   ? error_new("%s: command not found in PATH; for the file here, write ./%s",
                               *words, *words)
                   : error_new("%s: command not found; check the name, or give its path", *words);
    }
    struct error *error = check_file(found->path, failure);
    char head[HEAD_SIZE];
    size_t size = error ? 0 : read_head(found->path, head);
    if (size >= 4 && memcmp(head, "\177ELF", 4) == 0) {
        error = check_processor(found->path, failure);
    } else if (size && strlen(head) == size && strncmp(head, "#!", 2) != 0) {
        // A shell runs a script without a #! line itself.
        found->script = found->path;
        found->path = alloc_string("/bin/sh");
        vector_push(&found->arguments, found->path);
        vector_push(&found->arguments, found->script);
        words++;
    }
    do
        vector_push(&found->arguments, *words);
    while (*words++);
    return error;
}

void found_program_free(struct found_program *found)
{
    free(found->path);
    free(found->script);
    vector_free(&found->arguments);
}

struct error *explain_exec_failure(const char *path, struct error *error,
                                   enum start_failure *failure)
{
    int errnum = error->errnum;
    char head[HEAD_SIZE];
    *failure = errnum == ENOENT ? START_NOT_FOUND : START_CANNOT_RUN;
    if (errnum != ENOENT && errnum != ENOEXEC)
        return error;
    error_free(error);
    read_head(path, head);
    if (errnum == ENOEXEC)
        return error_new("cannot run %s: it is neither an x86-64 program nor a script", path);
    if (strncmp(head, "#!", 2) == 0)
        return error_new("cannot run %s: its interpreter is not found; check its first line, %.*s",
                         path, (int)strcspn(head, "\n"), head);
    return error_new("cannot run %s: its loader is not found; build it on this system", path);
}
