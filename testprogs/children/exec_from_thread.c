// exec from a second thread ends all others, and that thread takes the process's id.
//! exit: 9
#include "../threads/crowd.h"

static void *become(void *path)
{
    execl(path, "again", "second", NULL); //> $hits = 1
    return NULL;
}

int main(int count, char **words)
{
    if (count == 2) {
        CHECK(gettid() == getpid());
        puts("reborn"); //> $stdout = "reborn\n"
        return 9;       //> $stack = main
    }
    start_crowd(2);
    return result_of(start_thread(become, (long)words[0]));
}
