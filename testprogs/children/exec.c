// A failed exec changes nothing. After one that succeeds, the same trace goes on.
//! exit: 9
#include "../check.h"

static void become(const char *path)
{
    execl(path, "again", "second", NULL); //> each $return = nil; abandoned
}

int main(int count, char **words)
{
    if (count == 2) {
        CHECK(is_blocked(SIGTRAP) && signal(SIGUSR1, SIG_DFL) == SIG_IGN);
        //> $process = first
        return 9; //> $stack = main
    }
    become("/no/such/program");
    CHECK(errno == ENOENT);
    change_mask(SIG_BLOCK, SIGTRAP);
    signal(SIGUSR1, SIG_IGN);
    become(words[0]);
    return 1; //> $hits = 0
}
