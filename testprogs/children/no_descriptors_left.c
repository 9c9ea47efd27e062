// New threads and children are recorded even if the program could not open another file.
#include "../check.h"

#include <sys/resource.h>

static void *square(void *argument)
{
    long n = (long)argument;
    return (void *)(n * n); //> each n = 2; 3
}

int main(void)
{
    CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 0, 0 }) == 0);
    CHECK(result_of(start_thread(square, 2)) == 4);
    pid_t child = fork();
    if (child == 0)
        _exit((long)square((void *)3));
    CHECK(status_of(child) == 9);
    return 0;
}
