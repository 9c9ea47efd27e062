#include "writer/export/export_file.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/path.h"
#include "base/unfinished.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>

enum { WRITE_SIZE = 128 * 1024 };

static void open_temporary(struct export_file *file, const char *path)
{
    char *target = realpath(path, NULL); // a link stays a link
    file->path = target ? target : alloc_string(path);
    int folder_size = (int)(path_file_name(file->path) - file->path);
    file->temporary = alloc_format("%.*s" UNFINISHED_PREFIX "XXXXXX", folder_size, file->path);
    unfinished_sweep_beside(file->temporary);
    file->fd = unfinished_file(file->temporary);
}

static void release(struct export_file *file)
{
    guard_close(&file->fd);
    buffer_free(&file->text);
    free(file->path);
    unfinished_forget(file->temporary);
    free(file->temporary);
    *file = (struct export_file){ .fd = -1 };
}

struct error *export_file_open(struct export_file *file, const char *path)
{
    *file = (struct export_file){ 0 };
    struct stat status;
    if (strcmp(path, "-") == 0) {
        file->path = alloc_string("to stdout");
        file->fd = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    } else if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        file->path = alloc_string(path);
        file->fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    } else {
        open_temporary(file, path);
    }
    if (file->fd >= 0)
        return NULL;
    struct error *error = error_os(errno, "cannot write %s", file->path);
    release(file);
    return error;
}

static void write_text(struct export_file *file)
{
    if (!file->errnum)
        file->errnum = file_write_all(file->fd, file->text.bytes, file->text.size);
    file->passed_on += file->text.size;
    file->text.size = 0;
}

bool export_file_pass_on(struct export_file *file)
{
    if (file->text.size >= WRITE_SIZE)
        write_text(file);
    return !file->errnum;
}

struct error *export_file_keep(struct export_file *file)
{
    write_text(file);
    // Some file systems report a failed write only when a descriptor is closed.
    if (!file->errnum && close(dup(file->fd)) < 0)
        file->errnum = errno;
    if (!file->errnum && file->temporary)
        file->errnum = unfinished_finish(file->fd, file->temporary, file->path);
    if (!file->errnum) {
        release(file);
        return NULL;
    }
    struct error *error = error_os(file->errnum, "cannot write %s", file->path);
    export_file_abandon(file);
    return error;
}

void export_file_abandon(struct export_file *file)
{
    if (file->temporary)
        unlink(file->temporary);
    release(file);
}
