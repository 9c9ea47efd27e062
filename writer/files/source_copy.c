#include "writer/files/source_copy.h"

#include "base/alloc.h"
#include "base/file.h"
#include "base/guard.h"
#include "base/path.h"
#include "base/unfinished.h"
#include "base/utf8.h"
#include "writer/files/disk.h"
#include "writer/files/own_files.h"
#include "writer/json_text.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

char *source_spelling(const char *path)
{
    AUTO_FREE char *plain = path_resolve("/", path); // no `..` can lead out of files/
    return json_spelling(plain);
}

// Frees the problem.
static void warn(const struct source_copier *copier, struct error *problem)
{
    if (copier->warn) {
        AUTO_BUFFER struct buffer line = { 0 };
        utf8_add_printable(&line, problem->message, strlen(problem->message));
        buffer_add_string(&line, "; the trace has no copy of this source");
        copier->warn(copier->warn_context, buffer_string(&line));
    }
    error_free(problem);
}

// Leaves the whole file or none. Returns 0 or an errno.
static int write_copy(const char *path, const struct buffer *text)
{
    int errnum = disk_make_parents(path);
    if (errnum)
        return errnum;
    AUTO_FREE char *temporary =
        alloc_format("%.*s" UNFINISHED_PREFIX "XXXXXX", (int)(path_file_name(path) - path), path);
    AUTO_CLOSE int fd = unfinished_file(temporary);
    if (fd < 0)
        return errno;
    errnum = file_write_all(fd, text->bytes, text->size);
    own_mark_source_copy(fd);
    if (!errnum)
        errnum = unfinished_finish(fd, temporary, path);
    if (errnum)
        unlink(temporary);
    unfinished_forget(temporary);
    return errnum;
}

static struct error *read_original(const struct source_copier *copier, const char *path,
                                   struct buffer *out)
{
    if (!copier->read)
        return file_read(path, out);
    if (copier->read(copier->read_context, path, out))
        return NULL;
    return error_new("%s is missing from the original", path);
}

struct error *source_copy(const struct source_copier *copier, const char *original,
                          const char *spelling)
{
    AUTO_FREE char *path = alloc_format("%s/files%s", copier->folder, spelling);
    AUTO_BUFFER struct buffer text = { 0 };
    struct stat copy;
    if (stat(path, &copy) == 0 && S_ISREG(copy.st_mode))
        return NULL;
    struct error *error = read_original(copier, original, &text);
    int errnum = error ? 0 : write_copy(path, &text);
    if (errnum)
        error = error_os(errnum, "cannot write %s", path);
    if (errnum == ENOSPC || errnum == EDQUOT || errnum == EFBIG || errnum == EIO)
        return error;
    if (error)
        warn(copier, error);
    return NULL;
}
