// A handler makes the page writable, and the store runs again without a second step.
#include "../check.h"

#include <sys/mman.h>

enum { PAGE = 4096 };
static char *pages;

static void on_fault(int number, siginfo_t *info, void *context)
{
    CHECK(info->si_code == SEGV_ACCERR && IS_IN_MARKED(PROGRAM_COUNTER(context)));
    long offset = (char *)info->si_addr - pages;
    mprotect(info->si_addr, PAGE, PROT_READ | PROT_WRITE); //> each offset = 0; 4096; 8192
}

MARKED static void store(char *place)
{
    *place = 'x'; //> $hits = 3
}

int main(void)
{
    pages = mmap(NULL, 3 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    handle(SIGSEGV, on_fault, 0);
    for (int i = 0; i < 3; i++)
        store(pages + i * PAGE);
    CHECK(pages[0] == 'x' && pages[2 * PAGE] == 'x');
    return 0;
}
