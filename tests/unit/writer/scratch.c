#include "tests/unit/writer/scratch.h"

#include "base/file.h"
#include "writer/files/disk.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

char *scratch_enter(void)
{
    AUTO_FREE char *folder = alloc_format("%s/ctrace-test.XXXXXX", file_temporary_folder());
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert_int_eq(chdir(folder), 0);
    return getcwd(NULL, 0);
}

void scratch_leave(char **folder)
{
    ck_assert_int_eq(chdir("/"), 0);
    ck_assert(file_remove_tree(*folder));
    free(*folder);
}

void put_file(const char *path, const char *text)
{
    ck_assert_int_eq(disk_make_parents(path), 0);
    unlink(path); // truncating would make ext4 flush the file
    AUTO_CLOSE int fd = disk_open(path, O_EXCL);
    ck_assert_int_eq(file_write_all(fd, text, strlen(text)), 0);
}

char *file_text(const char *path)
{
    struct buffer text = { 0 };
    assert_ok(file_read(path, &text));
    return buffer_string(&text);
}

void assert_file(const char *path, const char *expected)
{
    AUTO_FREE char *text = file_text(path);
    ck_assert_str_eq(text, expected);
}

cJSON *parse_file(const char *path)
{
    AUTO_FREE char *text = file_text(path);
    cJSON *json = cJSON_ParseWithOpts(text, NULL, true);
    ck_assert_msg(json, "%s is not JSON at: %.80s", path, cJSON_GetErrorPtr());
    return json;
}

bool exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

unsigned mode_of(const char *path)
{
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    return status.st_mode & ALLPERMS;
}

void limit_file_size(uint64_t size)
{
    struct rlimit limit;
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = size ? size : limit.rlim_max;
    setrlimit(RLIMIT_FSIZE, &limit);
}

void assert_error(struct error *error, const char *part_of_message)
{
    ck_assert_msg(error, "no error about: %s", part_of_message);
    ck_assert_msg(strstr(error->message, part_of_message), "%s", error->message);
    error_free(error);
}
