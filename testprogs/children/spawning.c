// The C library's ways to start a command leave the parent recorded, and the command untouched.
#include "../check.h"

#include <spawn.h>

static int spawn(const char *path)
{
    char *words[] = { "sh", "-c", "exit 5", NULL };
    pid_t child;
    int error = posix_spawn(&child, path, NULL, NULL, words, environ);
    return error ? -error : status_of(child); //> each error = 0; 2
}

int main(void)
{
    CHECK(spawn("/bin/sh") == 5);
    CHECK(spawn("/no/such/program") == -ENOENT);
    int status = system("exit 4"); // NOLINT(cert-env33-c)
    CHECK(WEXITSTATUS(status) == 4);
    char line[32] = "";
    FILE *pipe = popen("echo piped | tr a-z A-Z", "r"); // NOLINT(cert-env33-c)
    CHECK(fgets(line, sizeof(line), pipe) && pclose(pipe) == 0);
    return strcmp(line, "PIPED\n"); //> line = "PIPED\n"
}
